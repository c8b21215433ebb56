/** What is compiled for every simulator, beside that simulator's own main file. */
export const COMMON_SOURCES = ['harness.cpp', 'cycle.cpp'];
