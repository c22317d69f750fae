/* `realgeo solve`: runs one job in this process. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <unistd.h>

#include "clients/cli/commands.h"
#include "schema/job.h"
#include "schema/names.h"

static void print_help(void) {
    fputs("Usage: realgeo solve [--json] [--limit NAME=VALUE]... FILE\n"
          "\n"
          "Solves the problem in FILE, which is JSON; - is standard input.\n"
          "\n"
          "  --json              print the result, or {\"error\": ...}, as JSON\n"
          "  --limit NAME=VALUE  change one of the limits below\n"
          "  -h, --help          print this help\n"
          "\n"
          "Example:\n"
          "  echo '{\"kind\": \"optimize\", \"minimize\": \"x + y\", \"constraints\": [\"x^2 + y^2 <= 1\"]}' "
          "|\n"
          "    realgeo solve -\n"
          "\n"
          "Exit status: 0 solved, 1 the job failed, 2 the problem or the command line was refused.\n"
          "\n"
          "Limits and their defaults:\n",
          stdout);
    limits_describe(stdout);
}

static char *describe_as_json(const failure *error, const char *where) {
    (void)where;
    return error_line(error);
}

static char *describe_as_text(const failure *error, const char *where) {
    char place[sizeof error->pointer + 64] = "";
    if (error->pointer[0] && error->position > 0)
        snprintf(place, sizeof place, " in %s, character %ld", error->pointer, error->position);
    else if (error->pointer[0])
        snprintf(place, sizeof place, " in %s", error->pointer);
    char headline[sizeof place + sizeof error->detail + 64];
    snprintf(headline, sizeof headline, "realgeo: error (%s)%s: %s", failure_name(error->code), place,
             error->detail);
    for (char *s = headline; *s; s++)
        if ((unsigned char)*s < ' ') /* quoted text must not steer the terminal */
            *s = ' ';
    char *text = NULL;
    return asprintf(&text, "%s\n%s", headline, where) < 0 ? NULL : text;
}

static int usage_error(const char *reason) {
    if (reason)
        fprintf(stderr, "realgeo solve: %s\n", reason);
    fputs("Try 'realgeo solve --help'.\n", stderr);
    return EXIT_USAGE;
}

static int solve_file(const char *path, const job_settings *settings) {
    bool json = settings->format == ANSWER_JSON;
    job_reporter reporter = {.failure_fd = json ? STDOUT_FILENO : STDERR_FILENO,
                             .describe_failure = json ? describe_as_json : describe_as_text};
    int input = strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (input >= 0)
        return job_run(input, settings, &reporter);
    failure error = {0};
    failure_set(&error, FAILURE_INVALID_PROBLEM, "cannot open '%.300s': %s", path, strerror(errno));
    char *message = reporter.describe_failure(&error, "");
    if (message)
        write_all(reporter.failure_fd, message, strlen(message));
    free(message);
    return JOB_REFUSED;
}

int command_solve(int argc, char **argv) {
    static const struct option OPTIONS[] = {
        {"json", no_argument, NULL, 'j'},
        {"limit", required_argument, NULL, 'l'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    job_settings settings = {
        .limits = limits_default(), .default_threads = available_cores(), .format = ANSWER_TEXT};
    failure error = {0};
    argv[0] = "realgeo solve"; /* for getopt's messages */
    for (int option; (option = getopt_long(argc, argv, "h", OPTIONS, NULL)) != -1;) {
        switch (option) {
        case 'j':
            settings.format = ANSWER_JSON;
            break;
        case 'l':
            if (!limits_assign(&settings.limits, optarg, &error))
                return usage_error(error.detail);
            break;
        case 'h':
            print_help();
            return 0;
        default:
            return usage_error(NULL);
        }
    }
    if (argc - optind != 1)
        return usage_error("expected one FILE, or - for standard input");
    return solve_file(argv[optind], &settings);
}
