/* What an operator runs beside the daemon: `token`, `backup` and `restore`. */
#pragma once

#include "server/base/config.h"

/* Runs the command in settings->operands, and gives the exit status. */
int command_run(const config *settings);
