/* RJI-OS in C. Try: cc -O2 examples/learner.c -o learner -lm && bwmj conform -- ./learner */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { double left, right, low, high; } Leaf;
typedef struct { Leaf *items; size_t size, capacity; } Leaves;

static char line[4096];
static double horizon, at_zero, at_one, delta;
static bool stopped;

static void append(Leaves *list, Leaf leaf) {
    if (list->size == list->capacity) {
        list->capacity = 2 * list->capacity + 16;
        list->items = realloc(list->items, list->capacity * sizeof leaf);
        if (!list->items) abort();
    }
    list->items[list->size++] = leaf;
}

/* The oracle's messages are short and hold plain numbers, so this much JSON is enough. */
static double field(const char *key) { return strtod(strchr(strstr(line, key), ':') + 1, NULL); }

static double payoff(double action) { return at_zero + (at_one - at_zero) * action; }

static double estimate(double action) {
    double rounds = ceil(8 / (delta * delta) * log(4 * horizon * horizon));
    if (stopped) return 0;
    printf("{\"type\": \"play\", \"action\": %.17g, \"rounds\": %.0f}\n", action, rounds);
    fflush(stdout);
    stopped = !fgets(line, sizeof line, stdin) || strstr(line, "\"stop\"");
    return stopped ? 0 : field("\"total\"") / rounds;
}

static void find_jumps(double left, double right, Leaves *leaves) {
    bool narrow = right - left <= 1 / horizon;
    double low = narrow ? 0 : estimate(left);
    double high = estimate(right);
    if (narrow || high - low < delta) {
        append(leaves, (Leaf){left, right, low, high});
    } else {
        find_jumps(left, (left + right) / 2, leaves);
        find_jumps((left + right) / 2, right, leaves);
    }
}

static void shrink(Leaf x, double best, Leaves *live) {
    double needed = best - 2 * delta - 2 / horizon;
    if (x.right - x.left <= 1 / horizon) {
        if (payoff(x.right) * x.high + delta / 2 + 1 / horizon >= best) append(live, x);
    } else if (payoff(x.right) * x.low >= needed) {
        append(live, x);
    } else if (payoff(x.left) * x.low >= needed) {
        x.right = fmin(fmax((at_zero - needed / x.low) / (at_zero - at_one), x.left), x.right);
        append(live, x);
    }
}

int main(void) {
    Leaves live = {0}, leaves = {0};
    while (fgets(line, sizeof line, stdin)) {
        horizon = field("\"horizon\"");
        at_zero = field("\"at_zero\"");
        at_one = field("\"at_one\"");
        live.size = 0;
        append(&live, (Leaf){0, 1, 0, 0});
        for (delta = 0.5, stopped = false; !stopped; delta /= 2) {
            double best = 0;
            leaves.size = 0;
            for (size_t i = 0; i < live.size; i++)
                find_jumps(live.items[i].left, live.items[i].right, &leaves);
            for (Leaf *x = leaves.items; x < leaves.items + leaves.size; x++)
                best = fmax(best, fmax(payoff(x->left) * x->low, payoff(x->right) * x->high));
            live.size = 0;
            for (size_t i = 0; i < leaves.size; i++) shrink(leaves.items[i], best, &live);
        }
    }
    free(live.items);
    free(leaves.items);
    return 0;
}
