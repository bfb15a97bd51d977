/* Holds a file open as Excel does, so that it cannot be replaced, until standard input ends. */

#include <stdio.h>
#include <windows.h>

int main(int count, char **arguments) {
  if (count != 2) return 2;
  HANDLE file = CreateFileA(arguments[1], GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, NULL,
                            OPEN_EXISTING, 0, NULL);
  if (file == INVALID_HANDLE_VALUE) return 1;
  puts("held");
  fflush(stdout);
  while (getchar() != EOF) continue;
  return 0;
}
