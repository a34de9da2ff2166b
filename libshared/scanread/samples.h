/* Turns the samples of a LaserShark or ILDA job into lines, and times them. */
#ifndef LITHOPIPE_SCANREAD_SAMPLES_H
#define LITHOPIPE_SCANREAD_SAMPLES_H

#include "scanread/beam.h"

enum {
    POWER_OF_TOOL = -1 /* for a format that has only on and off */
};

struct samples {
    /* The reader sets these, and leaves the rest zero. */
    struct beam *beam;
    int top_code;  /* positions run from 0 to this */
    int top_power; /* the code of 100% */
    double rate;

    bool has_position;
    int position[2];
    int power;    /* of the last sample; 0 is dark */
    bool is_open; /* a line runs from `start` to the position, and is not drawn yet */
    int start[2];

    /* The stretch that is being timed. */
    int mark[2];
    double length;
    long count;
};

/* The beam moves to the position with this sample's power. */
bool samples_add(struct samples *samples, int x, int y, int power, struct error *err);

/* Draws what is pending. Call it before the beam's tool or z changes, and at the end. */
bool samples_break(struct samples *samples, struct error *err);

#endif
