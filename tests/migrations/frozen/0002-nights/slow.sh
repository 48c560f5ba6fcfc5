steps=$(cat steps)
while [ "$steps" -gt 0 ]; do steps=$((steps - 1)); done
echo s SATISFIABLE
echo v 1 3 0 2
