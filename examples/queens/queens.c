/* A small solver to try the gate on. Its instance is a file with the size of a board. */
#include <stdio.h>

enum { LARGEST = 64 };
static int size, columns[LARGEST];
static char taken[LARGEST], rising[2 * LARGEST], falling[2 * LARGEST];
static long nodes;

static void mark(int row, int column, char is_held) {
    taken[column] = rising[row + column] = falling[row - column + size] = is_held;
}

static int place(int row) {
    if (row == size) return 1;
    for (int column = 0; column < size; column++) {
        if (taken[column] || rising[row + column] || falling[row - column + size]) continue;
        nodes++;
        columns[row] = column;
        mark(row, column, 1);
        if (place(row + 1)) return 1;
        mark(row, column, 0);
    }
    return 0;
}

int main(int count, char **arguments) {
    FILE *board = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!board || fscanf(board, "%d", &size) != 1 || size < 1 || size > LARGEST) {
        fputs("usage: queens FILE\n", stderr);
        return 2;
    }
    int is_solved = place(0);
    printf("d NODES %ld\n", nodes);
    puts(is_solved ? "s SATISFIABLE" : "s UNSATISFIABLE");
    for (int row = 0; is_solved && row < size; row++) printf("v %d\n", columns[row]);
    return 0;
}
