/* The listening socket. It is made here and not by libmicrohttpd, to resolve names and to say why it fails.
 */
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <unistd.h>

#include "server/http/exchange.h"
#include "server/log.h"

static int open_socket(const struct addrinfo *place) {
    int fd = socket(place->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    /* So that a restart need not wait for the old connections to time out. */
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(fd, place->ai_addr, place->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int number = errno;
    close(fd);
    errno = number;
    return -1;
}

static void announce(int fd) {
    struct sockaddr_storage bound = {0};
    socklen_t length = sizeof bound;
    char host[NI_MAXHOST] = "";
    char port[NI_MAXSERV] = "";
    getsockname(fd, (struct sockaddr *)&bound, &length);
    getnameinfo((struct sockaddr *)&bound, length, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    bool six = bound.ss_family == AF_INET6;
    if (strncmp(host, "127.", strlen("127.")) != 0 && strcmp(host, "::1") != 0)
        log_line("warning: whoever can reach this address can submit, read and delete jobs");
    log_line("listening on http://%s%s%s:%s", six ? "[" : "", host, six ? "]" : "", port);
}

int listen_on(const char *address) {
    const char *colon = strrchr(address, ':');
    slong port = 0;
    if (!colon || colon == address || !integer_from_text(colon + 1, 0, UINT16_MAX, &port)) {
        log_line("--listen must be HOST:PORT, not '%s'", address);
        return -1;
    }
    bool bracketed = address[0] == '[' && colon[-1] == ']';
    char host[NI_MAXHOST];
    snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * bracketed, address + bracketed);
    struct addrinfo *places = NULL;
    int code = getaddrinfo(host, colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &places);
    int fd = code == 0 ? open_socket(places) : -1;
    if (fd < 0)
        log_line("cannot listen on %s: %s", address, code == 0 ? strerror(errno) : gai_strerror(code));
    else
        announce(fd);
    if (places)
        freeaddrinfo(places);
    return fd;
}
