// The scaled forward pass, exponentials included. Compile with -DSTATES=n -DROWS=n.
// Arguments: a file of doubles (transitions by rows, then log scores state by state), and a number
// of repeats. Prints the log evidence and the time of the quickest pass.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static struct {
  double transition[STATES][STATES];
  double score[STATES][ROWS];
} input;

static double log_evidence(void) {
  double ahead[STATES], mass[STATES], sum = 0, product = 1;
  for (int k = 0; k < STATES; k++) ahead[k] = 1.0 / STATES;
  for (int row = 0; row < ROWS; row++) {
    double peak = input.score[0][row], total = 0;
    for (int k = 1; k < STATES; k++) peak = input.score[k][row] > peak ? input.score[k][row] : peak;
    for (int k = 0; k < STATES; k++) {
      mass[k] = ahead[k] * exp(input.score[k][row] - peak);
      total += mass[k];
      ahead[k] = 0;
    }
    for (int j = 0; j < STATES; j++)
      for (int k = 0; k < STATES; k++) ahead[k] += mass[j] * input.transition[j][k];
    double scale = 1 / total;
    for (int k = 0; k < STATES; k++) ahead[k] *= scale;
    sum += peak;
    // One logarithm serves many rows.
    product *= total;
    if (product < 1e-200) {
      sum += log(product);
      product = 1;
    }
  }
  return sum + log(product);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
  FILE *file = count == 3 ? fopen(arguments[1], "rb") : NULL;
  if (!file || fread(&input, sizeof input, 1, file) != 1) {
    fputs("Give a readable input file and a number of repeats.\n", stderr);
    return 1;
  }
  // Volatile, so that no pass is optimised away.
  double (*volatile pass)(void) = log_evidence;
  double value = 0, best = INFINITY;
  for (int left = atoi(arguments[2]); left > 0; left--) {
    double began = now();
    value = pass();
    best = fmin(best, now() - began);
  }
  printf("{\"logEvidence\":%.17g,\"seconds\":%.9f}\n", value, best);
  return 0;
}
