/* `realgeo`: picks the subcommand. */
#include <stdio.h>
#include <string.h>

#include "clients/cli/commands.h"

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *purpose;
} COMMANDS[] = {
    {"solve", command_solve, "solve a problem here, with no daemon"},
};

enum { COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS };

static void print_help(FILE *out) {
    fputs("Usage: realgeo COMMAND [ARGUMENTS]\n\nExact answers to polynomial problems over the reals.\n\n"
          "Commands:\n",
          out);
    for (int i = 0; i < COMMAND_COUNT; i++)
        fprintf(out, "  %-10s%s\n", COMMANDS[i].name, COMMANDS[i].purpose);
    fputs("\n'realgeo COMMAND --help' tells more.\n", out);
}

int main(int argc, char **argv) {
    if (argc > 1 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)) {
        print_help(stdout);
        return 0;
    }
    for (int i = 0; argc > 1 && i < COMMAND_COUNT; i++)
        if (strcmp(argv[1], COMMANDS[i].name) == 0)
            return COMMANDS[i].run(argc - 1, argv + 1);
    if (argc > 1)
        fprintf(stderr, "realgeo: unknown command '%s'\n\n", argv[1]);
    print_help(stderr);
    return EXIT_USAGE;
}
