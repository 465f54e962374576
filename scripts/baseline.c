/* BucketSort & Compare and Sort & Compare in plain scalar C: the yardstick of the speed
 * benchmark, and the example of an external solver.
 *
 *     cc -O3 -o baseline baseline.c
 *     baseline bsc|sc P_FILE Q_FILE OUT_FILE [EVERY]
 *
 * The files hold integer fronts, "x y" a line, x rising. The time of the algorithm alone is
 * printed as "seconds 0.123". With EVERY, bsc does one block of rows in every EVERY and prints
 * the time scaled up to all rows; its output is then not the sum. For input that it cannot take
 * it prints "unsupported REASON" and exits with status 2.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct { int64_t x, y; } Point;
typedef struct { Point *at; size_t size, room; } Front;
typedef struct { int64_t x, y; size_t row, column; } Entry;

enum { ROWS_PER_BLOCK = 500, MOST_BUCKETS = 1 << 28 };

static void fail(const char *message, const char *subject) {
    fprintf(stderr, "baseline: %s%s\n", message, subject);
    exit(1);
}

static void refuse(const char *reason) {
    printf("unsupported %s\n", reason);
    exit(2);
}

static void *resized(void *memory, size_t count, size_t each) {
    memory = count > SIZE_MAX / each ? NULL : realloc(memory, count * each);
    if (!memory) fail("out of memory", "");
    return memory;
}

static void append(Front *front, int64_t x, int64_t y) {
    if (front->size == front->room) {
        front->room = 2 * front->room + 1024;
        front->at = resized(front->at, front->room, sizeof(Point));
    }
    front->at[front->size++] = (Point){x, y};
}

static int64_t coordinate(const char *word, const char *path) {
    char *end;
    int64_t value = strtoll(word, &end, 10); /* saturates */
    if (*end) {
        strtod(word, &end);
        if (*end) fail("expected lines of two numbers in ", path);
        refuse("the coordinates are not integers");
    }
    if (value <= INT64_MIN / 4 || value >= INT64_MAX / 4) refuse("a coordinate reaches 2^61");
    return value;
}

static Front read_front(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) fail("cannot read ", path);
    Front front = {0};
    char first[64], second[64];
    int fields;
    while ((fields = fscanf(file, "%63s %63s", first, second)) == 2) {
        int64_t x = coordinate(first, path), y = coordinate(second, path);
        if (front.size && (x <= front.at[front.size - 1].x || y >= front.at[front.size - 1].y))
            fail("not a front sorted by x: ", path);
        append(&front, x, y);
    }
    if (fields != EOF || !front.size) fail("expected lines of two numbers in ", path);
    fclose(file);
    return front;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* Adds to *skipped the time that the rows left out would have taken. */
static Front bucket_sort_and_compare(Front p, Front q, size_t every, double *skipped) {
    int64_t left = p.at[0].x + q.at[0].x;
    size_t width = p.at[p.size - 1].x + q.at[q.size - 1].x - left + 1, rows = 0;
    if (width > MOST_BUCKETS) refuse("the range of x needs more than 2^28 buckets");
    int64_t *buckets = resized(NULL, width, sizeof(int64_t));
    for (size_t k = 0; k < width; k++) buckets[k] = INT64_MAX;
    double start = now();
    for (size_t i = 0; i < p.size; i++) {
        if (i / ROWS_PER_BLOCK % every) continue;
        rows++;
        int64_t x = p.at[i].x - left, y = p.at[i].y;
        for (size_t j = 0; j < q.size; j++)
            if (y + q.at[j].y < buckets[x + q.at[j].x]) buckets[x + q.at[j].x] = y + q.at[j].y;
    }
    *skipped += (now() - start) * (p.size - rows) / rows;
    Front sum = {0};
    int64_t lowest = INT64_MAX;
    for (size_t k = 0; k < width; k++)
        if (buckets[k] < lowest) append(&sum, left + k, lowest = buckets[k]);
    free(buckets);
    return sum;
}

static int before(Entry a, Entry b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }

static void replace_top(Entry *heap, size_t size, Entry entry) {
    size_t hole = 0;
    for (size_t child = 1; child < size; child = 2 * hole + 1) {
        if (child + 1 < size && before(heap[child + 1], heap[child])) child++;
        if (!before(heap[child], entry)) break;
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = entry;
}

static Front sort_and_compare(Front p, Front q) {
    if (p.size > q.size) return sort_and_compare(q, p);
    size_t size = p.size;
    Entry *heap = resized(NULL, size, sizeof(Entry));
    for (size_t i = 0; i < size; i++)
        heap[i] = (Entry){p.at[i].x + q.at[0].x, p.at[i].y + q.at[0].y, i, 0};
    Front sum = {0};
    int64_t lowest = INT64_MAX;
    while (size) {
        Entry top = heap[0];
        if (top.y < lowest) append(&sum, top.x, lowest = top.y);
        Point from = p.at[top.row];
        size_t j = top.column + 1;
        while (j < q.size && from.y + q.at[j].y >= lowest) j++;
        if (j < q.size) top = (Entry){from.x + q.at[j].x, from.y + q.at[j].y, top.row, j};
        else top = heap[--size];
        replace_top(heap, size, top);
    }
    free(heap);
    return sum;
}

int main(int count, char **words) {
    long every = count == 6 ? atol(words[5]) : 1;
    if (count < 5 || count > 6 || every < 1 || (strcmp(words[1], "bsc") && strcmp(words[1], "sc")))
        fail("usage: baseline bsc|sc P_FILE Q_FILE OUT_FILE [EVERY]", "");
    Front p = read_front(words[2]), q = read_front(words[3]);
    double skipped = 0, start = now();
    Front sum = strcmp(words[1], "sc") ? bucket_sort_and_compare(p, q, every, &skipped)
                                       : sort_and_compare(p, q);
    printf("seconds %.9f\n", now() - start + skipped);
    FILE *out = fopen(words[4], "w");
    if (!out) fail("cannot write ", words[4]);
    for (size_t k = 0; k < sum.size; k++)
        fprintf(out, "%" PRId64 " %" PRId64 "\n", sum.at[k].x, sum.at[k].y);
    if (fclose(out)) fail("cannot write ", words[4]);
    return 0;
}
