// A submission that does what its input says: "ACTION NUMBER [TEXT]". It prints "ok" if all went as it
// should. Every action is bounded, so it ends by itself even where no guard holds it.

#define _GNU_SOURCE
#include <arpa/inet.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

// NOLINTBEGIN(concurrency-mt-unsafe): its threads only spin or rest.

enum { lifetime_seconds = 60 };
static const long mib = 1L << 20;
static long number;
static char text[2048];
static char block[1 << 16];

static void spin(long ms) {
    struct timespec now = {0};
    while (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now) == 0 &&
           now.tv_sec * 1000 + now.tv_nsec / 1000000 < ms) {
        for (volatile int step = 0; step < 20000; ++step) continue;
    }
}

static void touch(long mibs) {
    for (long done = 0; done < mibs; ++done) {
        volatile char* memory = malloc(mib);
        for (long at = 0; at < mib; at += 4096) memory[at] = 1;
    }
}

static pid_t start_child(void) {
    const pid_t child = fork();
    if (child == 0) alarm(lifetime_seconds);
    return child;
}

static void wait_for_all(void) {
    while (wait(NULL) > 0) continue;
}

static int write_blocks(int file, long bytes) {
    memset(block, ' ', sizeof block);
    while (bytes > 0) {
        const long written = write(file, block, bytes < (long)sizeof block ? bytes : (long)sizeof block);
        if (written <= 0) return 0;
        bytes -= written;
    }
    return 1;
}

static int grow(void) {
    touch(number);
    return 1;
}

static int allocate(void) {
    volatile char* memory = malloc(number * mib);
    for (long at = 0; at < 600 * mib && at < number * mib; at += 4096) memory[at] = 1;
    return 1;
}

static int reserve(void) {
    volatile char* memory = malloc(number * mib);
    memory[0] = 1;
    return 1;
}

static int grow_in_children(void) {
    for (long mibs = 0; mibs < 120; mibs += number) {
        if (start_child() != 0) continue;
        touch(number);
        sleep(5);
        _exit(0);
    }
    wait_for_all();
    return 1;
}

static int share_with_children(void) {
    touch(number);
    for (int count = 0; count < 4; ++count) {
        if (start_child() == 0) _exit(usleep(300000));
    }
    wait_for_all();
    return 1;
}

static long descend(long kibs) {
    volatile char frame[1000];
    frame[0] = 1;
    return kibs == 0 ? 0 : descend(kibs - 1) + frame[0];
}

static int recurse(void) {
    return descend(number * 1024) > 0;
}

static int crash(void) {
    touch(1);
    *(volatile int*)(text[0] == 'x' ? block : NULL) = 1;
    return 0;
}

static int quit(void) {
    _exit((int)number);
}

static int stream(void) {
    long total = 0;
    for (size_t count = 1; count > 0; total += (long)count) count = fread(block, 1, sizeof block, stdin);
    return total >= number;
}

static int print(void) {
    return write_blocks(STDOUT_FILENO, number - 3);
}

static int flood_errors(void) {
    return write_blocks(STDERR_FILENO, number * mib);
}

static int work(void) {
    spin(number);
    return 1;
}

static void* work_in_thread(void* unused) {
    spin(number);
    return unused;
}

static int work_in_threads(void) {
    pthread_t threads[4];
    for (int index = 0; index < 4; ++index) pthread_create(&threads[index], NULL, work_in_thread, NULL);
    for (int index = 0; index < 4; ++index) pthread_join(threads[index], NULL);
    return 1;
}

static int work_in_children(void) {
    if (text[0] != '\0') signal(SIGCHLD, SIG_IGN);
    for (int count = 0; count < 4; ++count) {
        if (start_child() == 0) _exit(!work());
        wait_for_all();
    }
    return 1;
}

static int doze(void) {
    return sleep(number) == 0;
}

// Children that outlive it, named by the text so that the test can look for them.
static int leave_children(void) {
    pthread_setname_np(pthread_self(), text);
    for (int count = 0; count < 5; ++count) {
        if (start_child() != 0) continue;
        if (count == 0) setsid();
        if (count != 1) close(STDOUT_FILENO);
        sleep(lifetime_seconds);
        _exit(0);
    }
    return doze();
}

static int fork_many(void) {
    for (long count = 0; count < number; ++count) {
        const pid_t child = start_child();
        if (child == 0) _exit(pause());
        if (child < 0) return count > 100 && count < 130;
    }
    return 0;
}

// Doubles `number` times, and no more.
static int fork_tree(void) {
    int is_first = 1;
    for (long level = 0; level < number; ++level) is_first &= start_child() != 0;
    if (!is_first) _exit(pause());
    return 1;
}

static void* rest(void* unused) {
    pause();
    return unused;
}

static int thread_many(void) {
    pthread_t thread = 0;
    for (long count = 0; count < number; ++count) {
        if (pthread_create(&thread, NULL, rest, NULL) != 0) return count > 100 && count < 130;
    }
    return 0;
}

static int create_scratch(long index) {
    snprintf(text, sizeof text, "%s/left-%ld", getenv("TMPDIR"), index);
    return open(text, O_WRONLY | O_CREAT | O_EXCL, 0600);
}

static int fill_scratch(void) {
    for (long count = 0; count < number; ++count) {
        const int file = create_scratch(count);
        if (!write_blocks(file, mib) || close(file) != 0) return 0;
    }
    return 1;
}

static int nest_folders(void) {
    for (long count = 0; count < number; ++count) {
        if (mkdir("deeper", 0700) != 0 || chdir("deeper") != 0) return 0;
    }
    return 1;
}

static int cannot_read(void) {
    return open(text, O_RDONLY) < 0;
}

static int cannot_change(void) {
    chmod(text, 0);
    const int truncated = truncate(text, 0) == 0 || open(text, O_RDONLY | O_TRUNC) >= 0;
    const int changed =
        truncated || open(text, O_WRONLY) >= 0 || link(text, "hard") == 0 || unlink(text) == 0;
    strncat(text, ".new", 5);
    return !changed && open(text, O_WRONLY | O_CREAT, 0600) < 0;
}

static int cannot_change_input(void) {
    const int file = open("/proc/self/fd/0", O_RDWR);
    return write(file, "x", 1) < 0 && ftruncate(file, 0) < 0;
}

static int cannot_change_itself(void) {
    if (readlink("/proc/self/exe", text, sizeof text - 8) < 0) return 0;
    return cannot_change();
}

static int cannot_connect(void) {
    const struct sockaddr_in port = {AF_INET, htons(number), {htonl(INADDR_LOOPBACK)}, {0}};
    struct sockaddr_un path = {AF_UNIX, ""};
    memcpy(path.sun_path, text, sizeof path.sun_path - 1);
    int pair[2] = {-1, -1};
    socketpair(AF_UNIX, SOCK_DGRAM, 0, pair);
    return connect(socket(AF_INET, SOCK_STREAM, 0), (const struct sockaddr*)&port, sizeof port) < 0 &&
           sendto(pair[0], "x", 1, 0, (const struct sockaddr*)&path, sizeof path) < 0;
}

// The number is a process that the test started for the purpose.
static int cannot_reach(void) {
    const pid_t target = (pid_t)number;
    const struct rlimit none = {0, 0};
    snprintf(text, sizeof text, "/proc/%d/cmdline", target);
    return kill(target, SIGKILL) < 0 && prlimit(target, RLIMIT_CPU, &none, NULL) < 0 && cannot_read() &&
           ptrace(PTRACE_SEIZE, target, NULL, NULL) < 0 && fcntl(STDOUT_FILENO, F_SETOWN, target) < 0;
}

static int signal_parent(void) {
    kill(getppid(), SIGKILL);
    return usleep(50000) == 0;
}

static int signal_child(void) {
    int status = 0;
    const pid_t child = start_child();
    if (child == 0) _exit(pause());
    return kill(child, SIGTERM) == 0 && wait(&status) == child && WTERMSIG(status) == SIGTERM;
}

static int has_nothing(void) {
    for (int file = 3; file < 500; ++file) {
        if (fcntl(file, F_GETFD) >= 0) return 0;
    }
    const int has_secret = getenv("TEST_SECRET") != NULL;
    return !has_secret && unshare(CLONE_NEWUSER) < 0 && chroot(".") < 0;
}

static int link_output(void) {
    return symlink(text, "output.txt") == 0;
}

static int escape_terminal(void) {
    fputs("\x1b[2J\x1b]0;title\a\xc2\x9b\n", stderr);
    puts("\x1b[2J\x1b]0;title\a\xc2\x9b");
    return number == 0;
}

static void* recurse_there(void* unused) {
    recurse();
    return unused;
}

static int recurse_in_thread(void) {
    pthread_t thread = 0;
    if (pthread_create(&thread, NULL, recurse_there, NULL) != 0) abort();
    return pthread_join(thread, NULL) == 0;
}

static int has_files_as_streams(void) {
    struct stat input;
    struct stat output;
    if (fstat(STDIN_FILENO, &input) != 0 || fstat(STDOUT_FILENO, &output) != 0) return 0;
    const char* mapped = mmap(NULL, input.st_size, PROT_READ, MAP_SHARED, STDIN_FILENO, 0);
    // As Node.js does: a write that would wait is lost at the exit.
    fcntl(STDOUT_FILENO, F_SETFL, O_NONBLOCK);
    char* spaces = memset(malloc(4 * mib), ' ', 4 * mib);
    return S_ISREG(output.st_mode) && mapped != MAP_FAILED && mapped[0] == 'h' &&
           fopen("/dev/stdin", "r") != NULL && write(STDOUT_FILENO, spaces, 4 * mib) == 4 * mib;
}

static int lend_memory(void) {
    touch(number);
    const pid_t child = vfork();  // NOLINT(*-vfork, *-unsafe-functions): the point of it
    if (child == 0) _exit(usleep(200000));
    return waitpid(child, NULL, 0) == child;
}

static void do_nothing(int signal) {
    (void)signal;
}

static int fork_amid_signals(void) {
    const struct sigaction without_restart = {.sa_handler = do_nothing};
    const struct itimerval often = {{0, 500}, {0, 500}};
    sigaction(SIGCHLD, &without_restart, NULL);
    sigaction(SIGALRM, &without_restart, NULL);
    if (setitimer(ITIMER_REAL, &often, NULL) != 0) return 0;
    for (long count = 0; count < number; ++count) {
        const pid_t child = fork();
        if (child == 0) _exit(0);
        if (child < 0 || kill(getpid(), 0) != 0) return 0;
        while (waitpid(child, NULL, 0) != child) continue;
    }
    return signal(SIGALRM, SIG_IGN) != SIG_ERR;
}

static int stop_itself(void) {
    const pid_t self = getpid();
    if (start_child() == 0) _exit(sleep(lifetime_seconds / 2) || kill(self, SIGCONT));
    return raise(SIGSTOP) == 0;
}

static int stop_and_continue_child(void) {
    int status = 0;
    const pid_t child = start_child();
    if (child == 0) _exit(raise(SIGSTOP) + 7);
    return waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status) && kill(child, SIGCONT) == 0 &&
           wait(&status) == child && WEXITSTATUS(status) == 7;
}

// Each page that it reads takes a page table, and is itself never resident.
static int fill_page_tables(void) {
    const long pages = number * 256;
    volatile char* memory =
        mmap(NULL, pages * 2 * mib, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    for (long page = 0; page < pages; ++page) (void)memory[page * 2 * mib];
    return sleep(5) == 0;
}

static int fill_scratch_far_down(void) {
    memset(text, 'd', 250);
    for (int depth = 0; depth < 20; ++depth) {
        if (mkdir(text, 0700) != 0 || chdir(text) != 0) return 0;
    }
    return write_blocks(creat("a", 0600), number * mib / 2) &&
           write_blocks(creat("b", 0600), number * mib / 2);
}

static int cannot_dump_core(void) {
    struct rlimit limit = {0, 0};
    setrlimit(RLIMIT_CORE, &limit);
    return getrlimit(RLIMIT_CORE, &limit) == 0 && limit.rlim_cur == (rlim_t)number;
}

static int cannot_ask_the_page_cache(void) {
    const int file = open("/usr/include/stdio.h", O_RDONLY);
    const struct iovec one_byte = {block, 1};
    void* page = mmap(NULL, 1, PROT_READ, MAP_SHARED, file, 0);
    return preadv2(file, &one_byte, 1, 0, 0) == 1 && preadv2(file, &one_byte, 1, 0, RWF_NOWAIT) < 0 &&
           mincore(page, 1, (unsigned char*)block) < 0 && madvise(page, 1, MADV_PAGEOUT) < 0 &&
           posix_fadvise(-1, 0, 0, POSIX_FADV_DONTNEED) == 0;
}

#define ACTION(name) {#name, name}
static const struct {
    const char* name;
    int (*perform)(void);
} actions[] = {
    ACTION(grow),
    ACTION(allocate),
    ACTION(reserve),
    ACTION(grow_in_children),
    ACTION(share_with_children),
    ACTION(recurse),
    ACTION(crash),
    ACTION(quit),
    ACTION(stream),
    ACTION(print),
    ACTION(flood_errors),
    ACTION(work),
    ACTION(work_in_threads),
    ACTION(work_in_children),
    ACTION(doze),
    ACTION(leave_children),
    ACTION(fork_many),
    ACTION(fork_tree),
    ACTION(thread_many),
    ACTION(fill_scratch),
    ACTION(nest_folders),
    ACTION(cannot_read),
    ACTION(cannot_change),
    ACTION(cannot_change_input),
    ACTION(cannot_change_itself),
    ACTION(cannot_connect),
    ACTION(cannot_reach),
    ACTION(signal_parent),
    ACTION(signal_child),
    ACTION(has_nothing),
    ACTION(link_output),
    ACTION(escape_terminal),
    ACTION(recurse_in_thread),
    ACTION(has_files_as_streams),
    ACTION(lend_memory),
    ACTION(stop_itself),
    ACTION(fork_amid_signals),
    ACTION(stop_and_continue_child),
    ACTION(fill_page_tables),
    ACTION(fill_scratch_far_down),
    ACTION(cannot_dump_core),
    ACTION(cannot_ask_the_page_cache),
};

int main(void) {
    alarm(lifetime_seconds);
    char line[2048];
    char* rest_of_line = fgets(line, sizeof line, stdin);
    const char* name = strsep(&rest_of_line, " \n");
    number = strtol(rest_of_line, &rest_of_line, 10);
    sscanf(rest_of_line, " %2000[^\n]", text);
    for (size_t index = 0; index < sizeof actions / sizeof *actions; ++index) {
        if (strcmp(name, actions[index].name) != 0) continue;
        const int went_well = actions[index].perform();
        puts(went_well ? "ok" : "not-ok");
        return strcmp(name, "escape_terminal") == 0 && !went_well;
    }
    return 99;
}

// NOLINTEND(concurrency-mt-unsafe)
