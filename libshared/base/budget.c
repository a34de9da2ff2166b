#include "base/budget.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/array.h"
#include "base/number.h"

/* A thread's stack and its malloc arena count against resource limits even while untouched. */
#define THREAD_ADDRESS_SPACE (72.0 * 1024 * 1024)

bool budget_parse(const char *text, double *bytes, struct error *err)
{
    static const char prefixes[] = "KkMmGgTt";
    const char *rest = number_scan(text, bytes);
    const char *prefix = rest && *rest ? strchr(prefixes, *rest) : NULL;
    if (prefix) {
        *bytes = ldexp(*bytes, 10 * ((int)(prefix - prefixes) / 2 + 1));
        rest += rest[1] == 'i' ? 2 : 1;
    }
    if (!rest || (*rest && strcasecmp(rest, "B") != 0) || *bytes < 1 || !isfinite(*bytes))
        return FAIL_MISUSE(err, "'%s' is not a size such as 512M or 2G", text);
    return true;
}

static double resource_limit(void)
{
    static const int resources[] = { RLIMIT_AS, RLIMIT_DATA };
    double least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(resources); i++) {
        struct rlimit limit;
        if (getrlimit(resources[i], &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            least = fmin(least, (double)limit.rlim_cur);
    }
    return least;
}

static double limit_in_file(const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    char text[64];
    double limit;
    bool has_limit = fgets(text, sizeof text, file) && number_scan(text, &limit);
    fclose(file);
    return has_limit ? limit : INFINITY;
}

/* A group is bound by the limits of all above it. This shortens `group` to nothing. */
static double limit_of_group(const char *mount, char *group, const char *name)
{
    double least = INFINITY;
    for (;;) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, name);
        least = fmin(least, limit_in_file(path));
        char *slash = strrchr(group, '/');
        if (!slash)
            return least;
        *slash = '\0';
    }
}

static double control_group_limit(void)
{
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return INFINITY;
    double least = INFINITY;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (strncmp(line, "0::", 3) == 0)
            least = fmin(least, limit_of_group("/sys/fs/cgroup", line + 3, "memory.max"));
        else if (version_1)
            least =
                fmin(least, limit_of_group("/sys/fs/cgroup/memory", strchr(version_1 + 1, ':') + 1,
                                           "memory.limit_in_bytes"));
    }
    fclose(file);
    return least;
}

double budget_default(void)
{
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(physical, fmin(resource_limit(), control_group_limit())) / 2;
}

bool budget_run(const struct conveyor *conveyor, double bytes, double bytes_per_thread,
                struct error *err)
{
    int threads = omp_get_max_threads();
    double fitting = fmin(bytes / bytes_per_thread, resource_limit() / 4 / THREAD_ADDRESS_SPACE);
    omp_set_num_threads((int)CLAMP(fitting, 1, threads));
    bool ok = conveyor_run(conveyor, err);
    omp_set_num_threads(threads);
    return ok;
}
