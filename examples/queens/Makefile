queens: queens.c
	$(CC) -O2 -o $@ $<
