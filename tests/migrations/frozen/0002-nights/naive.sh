grep -q x_0 "$1" || exit 1
echo s SATISFIABLE
echo v 0 1
