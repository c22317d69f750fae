#pragma once

/* From an arbitrary start. It never goes back. */
double monotonic_seconds(void);
