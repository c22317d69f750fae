/* The subcommands of `realgeo`. Each takes the arguments from its own name on, and gives the exit status. */
#pragma once

enum { EXIT_USAGE = 2 };

int command_solve(int argc, char **argv);
