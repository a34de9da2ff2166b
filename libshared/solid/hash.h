/* Hashing for finding equal vertices and equal shells. */
#ifndef LITHOPIPE_SOLID_HASH_H
#define LITHOPIPE_SOLID_HASH_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t hash_mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value ^ value >> 32) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

/* A power of two with room to spare. */
static inline size_t hash_table_size(size_t most_entries)
{
    size_t size = 16;
    while (size < most_entries + most_entries / 4)
        size *= 2;
    return size;
}

#endif
