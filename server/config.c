/* Flags, and the defaults that depend on the machine. */
#include "server/config.h"

#include <getopt.h>
#include <unistd.h>

#include "schema/job.h"

#define DEFAULT_ADDRESS "127.0.0.1:8642"
enum { MAX_COUNT = 1024 };

static void print_help(void) {
    fputs("Usage: realgeod [OPTIONS]\n"
          "\n"
          "Takes polynomial problems over HTTP, solves them in worker processes, and keeps the results.\n"
          "\n"
          "  --listen HOST:PORT    the address (" DEFAULT_ADDRESS "); port 0 takes a free one\n"
          "  --data DIR            where jobs are kept (~/.local/share/realgeo)\n"
          "  --workers N           jobs that run at once (a quarter of the cores, at least 2)\n"
          "  --threads N           the most threads for a job (twice its share of the cores)\n"
          "  --time-limit SECONDS  the most time for a job (0: none)\n"
          "  --memory-limit MIB    the most memory for a job (its share of 3/4 of the memory; 0: none)\n"
          "  --executor local      where jobs run\n"
          "  --limit NAME=VALUE    change one of the limits below\n"
          "  -h, --help            print this help\n"
          "\n"
          "Limits on a problem, and their defaults:\n",
          stdout);
    limits_describe(stdout);
}

static void require(bool condition, const char *complaint) {
    if (condition)
        return;
    if (complaint)
        fprintf(stderr, "realgeod: %s\n", complaint);
    fputs("Try 'realgeod --help'.\n", stderr);
    _exit(EXIT_USAGE);
}

static void set_data(config *c, const char *folder, const char *rest) {
    require(folder && *folder, "--data must name a folder");
    require(snprintf(c->data, sizeof c->data, "%s%s", folder, rest) < (int)sizeof c->data,
            "the path of the data folder is too long");
}

static void fill_defaults(config *c) {
    const char *data_home = getenv("XDG_DATA_HOME");
    if (!c->data[0] && data_home && *data_home)
        set_data(c, data_home, "/realgeo");
    else if (!c->data[0])
        set_data(c, getenv("HOME"), "/.local/share/realgeo");
    /* Two workers keep one long job from holding up all others. Workers are seldom all in a parallel stage at
     * once, so each may use more than its share of the cores. */
    slong cores = available_cores();
    if (c->workers == 0)
        c->workers = FLINT_MAX(2, cores / 4);
    if (c->threads == 0)
        c->threads = FLINT_MAX(1, FLINT_MIN(cores, 2 * cores / c->workers));
    slong memory_mib = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) >> 20;
    if (c->memory_limit < 0)
        c->memory_limit = FLINT_MAX(256, memory_mib * 3 / 4 / c->workers);
}

static void apply(config *c, int option, char *value) {
    failure error = {0};
    switch (option) {
    case 'a':
        c->listen = value;
        break;
    case 'd':
        set_data(c, value, "");
        break;
    case 'w':
        require(integer_from_text(value, 1, MAX_COUNT, &c->workers), "--workers must be from 1 to 1024");
        break;
    case 'j':
        require(integer_from_text(value, 1, MAX_COUNT, &c->threads), "--threads must be from 1 to 1024");
        break;
    case 't':
        require(seconds_from_text(value, &c->time_limit), "--time-limit must be a number of seconds");
        break;
    case 'm':
        require(integer_from_text(value, 0, INT32_MAX, &c->memory_limit),
                "--memory-limit must be a whole number of MiB");
        break;
    case 'e':
        require(strcmp(value, "local") == 0, "the only --executor is 'local'");
        break;
    case 'l':
        require(limits_assign(&c->limits, value, &error), error.detail);
        PUSH(c->limit_assignments, value);
        break;
    case 'h':
        print_help();
        exit(0);
    default:
        require(false, NULL);
    }
}

void config_read(config *c, int argc, char **argv) {
    static const struct option OPTIONS[] = {
        {"listen", required_argument, NULL, 'a'},
        {"data", required_argument, NULL, 'd'},
        {"workers", required_argument, NULL, 'w'},
        {"threads", required_argument, NULL, 'j'},
        {"time-limit", required_argument, NULL, 't'},
        {"memory-limit", required_argument, NULL, 'm'},
        {"executor", required_argument, NULL, 'e'},
        {"limit", required_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    *c = (config){.listen = DEFAULT_ADDRESS, .memory_limit = -1, .limits = limits_default()};
    for (int option; (option = getopt_long(argc, argv, "h", OPTIONS, NULL)) != -1;)
        apply(c, option, optarg);
    require(optind == argc, "only options are allowed, and each starts with --");
    fill_defaults(c);
}

void config_clear(config *c) {
    flint_free(c->limit_assignments.at);
}
