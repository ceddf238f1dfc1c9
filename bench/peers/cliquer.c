/* Prints the seconds that cliquer takes to read a DIMACS file. */
#include <cliquer/cliquer.h>
#include <time.h>

int main(int argc, char **argv) {
    const clock_t began = clock();
    if (argc != 2 || !graph_read_dimacs_file(argv[1]))
        return 1;
    printf("%f\n", (double)(clock() - began) / CLOCKS_PER_SEC);
    return 0;
}
