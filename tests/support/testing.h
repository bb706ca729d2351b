/* What every test program needs: cmocka, seeded numbers and made-up pictures. */
#ifndef PAAC_TESTS_TESTING_H
#define PAAC_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/pictures.h"

#endif
