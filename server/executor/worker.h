/* `realgeod worker`: the process in which one job runs, or one problem is checked.
 *
 * It reads the problem on standard input and writes the result to standard output. On WORKER_EVENTS_FD it
 * writes JSON objects, one a line, each with one of these keys:
 *
 *     accepted     {kind, name, time_limit}
 *     progress     {stage, fraction}
 *     summary      the result's sentence
 *     error        an error object
 *     peak_memory  in bytes
 *
 * The result is complete, and on disk, only if the exit status is 0. */
#pragma once

enum { WORKER_EVENTS_FD = 3 };

int worker_main(int argc, char **argv);
