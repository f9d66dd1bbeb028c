/* Marks for code that is not worth the compiler's full effort. translate.py puts them on the generated C. */
#ifndef NX_MCT_OPTIMISATION_H
#define NX_MCT_OPTIMISATION_H

#ifdef NX_MCT_GRADED_OPTIMISATION
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0"))) /* Cython's own mark, for what runs at import */
#define MCT_GLUE __attribute__((optimize("O1")))
#else
#define MCT_GLUE
#endif

#endif
