/* What a user should know about input that was accepted. It goes to standard error, even with
 * --quiet. */
#ifndef EXPERIMENTS_SYSTEM_WARNING_H
#define EXPERIMENTS_SYSTEM_WARNING_H

/* Prints one line, unless this process has printed the same one: a sweep reads its files often. */
void warn_once(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
