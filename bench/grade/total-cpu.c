/*
 * Runs a command, and prints the processor seconds of all its descendants to standard error.
 * `time` would miss those that nobody waits for, such as the shell that starts the compilers.
 */
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

int main(int argc, char **argv) {
    if (argc < 2 || prctl(PR_SET_CHILD_SUBREAPER, 1) != 0) {
        return 2;
    }
    const pid_t command = fork();
    if (command == 0) {
        execvp(argv[1], argv + 1);
        _exit(127);
    }
    int status, commandStatus = 0;
    for (pid_t ended; (ended = wait(&status)) > 0;) {
        if (ended == command) {
            commandStatus = status;
        }
    }
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    fprintf(stderr, "%f\n", seconds(usage.ru_utime) + seconds(usage.ru_stime));
    return commandStatus != 0;
}
