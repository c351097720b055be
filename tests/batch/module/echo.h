/* The tasks of the program that the tests of a round run. */
#ifndef TESTS_BATCH_MODULE_ECHO_H
#define TESTS_BATCH_MODULE_ECHO_H

enum {
    ECHO_NAME,  /* a word: becomes the module's name */
    ECHO_SUM,   /* three words -> their sum plus the name */
    ECHO_WIDE,  /* sixteen words -> the same, backward */
    ECHO_COUNT, /* a word and a count -> a stream that counts up from the word plus the name */
    ECHO_TURN   /* a word -> how many such tasks the module has seen before */
};

#endif
