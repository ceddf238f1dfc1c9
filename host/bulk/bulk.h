/* A bulk run: a stream of instances on all cores and GPUs. It may use the top headers of the
 * problems, and all below. Begin at mz_bulk_work.
 *
 * A core loads an instance, and begins its job. A large one that cannot share a GPU has the whole
 * machine. The cores take turns at any other, until it has ended or a GPU has room for it. While
 * the GPUs are full, the cores go on taking turns at the jobs that those hold.
 *
 *     stream.c  the public function
 *     blocks.c  from the stream to a core, and tiny graphs from beginning to end
 *     admit.c   from an instance to a job
 *     cores.c   what a core does next
 *     gpus.c    a thread for each GPU, from its start-up to its end
 *     held.c    the jobs that a GPU holds */
#pragma once

#include "backend/gpus.h"
#include "schedule/feed.h"

#include <sys/queue.h>

typedef struct mz_bulk mz_bulk;

typedef struct mz_bulk_entry {
    mz_instance instance;
    mz_job *job;
    bool shares_gpu; /* it may */
    mz_feed *feed;   /* these four are set while a GPU holds it */
    struct mz_bulk_gpu *gpu;
    double handed_over;
    int saturation; /* the starts on it that would fill that GPU */
    bool on_core;
    bool lost;                       /* its GPU failed, so that it must begin again */
    struct mz_bulk_list *queue;      /* of `waiting_for_core`, if it is in one */
    TAILQ_ENTRY(mz_bulk_entry) link; /* in that, or among the loose jobs */
    TAILQ_ENTRY(mz_bulk_entry) gpu_link;
} mz_bulk_entry;

typedef TAILQ_HEAD(mz_bulk_list, mz_bulk_entry) mz_bulk_list;

typedef struct mz_bulk_gpu {
    mz_bulk *bulk;
    mz_engine *engine; /* null unless it is working */
    int ordinal;
    mz_bulk_list arrived; /* jobs that its thread has not seen yet */
    mz_bulk_list held;    /* the others, which only that thread touches */
    double load;          /* of both; from 1 up it is full */
    double arrived_load;
    double step_seconds, least_step_seconds; /* see mz_progress: as last measured, and ever */
    double longest_wait;                     /* of the jobs that have had nothing from it yet */
    int64_t served, lane_steps, busy_lane_steps;
    pthread_t thread;
    bool threaded;
} mz_bulk_gpu;

typedef enum mz_gpu_state {
    MZ_GPUS_UNKNOWN,
    MZ_GPUS_UNTRIED, /* there may be some */
    MZ_GPUS_STARTING,
    MZ_GPUS_WORKING,
    MZ_GPUS_ABSENT
} mz_gpu_state;

/* In bytes. Of the files above this size, only one waits in memory. */
enum { MZ_LARGE_FILE = 1 << 24 };

/* The most instances that a core takes from the stream at once. */
enum { MZ_LARGEST_BLOCK = 256 };

/* Held jobs queue for the cores by the logarithm of their urgency. Those that deserve a core have
 * the first half of the queues. */
enum { MZ_URGENCIES = 24 };

struct mz_bulk {
    mz_stream stream;
    mz_options whole_machine, beside_gpus, one_core;

    double began;
    pthread_mutex_t large_file_lock, next_lock;
    bool stream_ended; /* guarded by the last */
    int cores;
    atomic_int cores_at_stream; /* which may keep them waiting */

    pthread_mutex_t lock; /* guards what follows, and the entries but for their jobs */
    pthread_cond_t changed;
    bool exhausted;
    atomic_bool closing;
    int admitted;        /* instances between the stream's `next` and its `finish` */
    int sharing;         /* those of them that are being solved beside others */
    int wanting_machine; /* those that are being solved alone, or wait to be */
    bool machine_taken;
    mz_bulk_list loose; /* the jobs that neither a core nor a GPU has */
    mz_bulk_list waiting_for_core[2 * MZ_URGENCIES];
    mz_instance *returned; /* of blocks that met a slow instance; there is room for one a core */
    int returned_count;
    mz_error failure;

    _Atomic mz_gpu_state gpu_state;
    mz_gpus gpus;
    mz_bulk_gpu gpu[MZ_MAX_LIST];
    int gpu_count, gpus_starting;
    pthread_t starter;
    bool started;
};

/* These are called without the lock. The first is a core's whole work. */
mz_code mz_bulk_work(void *bulk, int core, mz_error *error);
void mz_bulk_stop_gpus(mz_bulk *bulk);

/* admit.c: a large file that loads keeps the lock of those, until it is placed. */
mz_code mz_bulk_load(mz_bulk *bulk, mz_instance *instance, mz_error *error);
void mz_bulk_deliver(mz_bulk *bulk, const mz_instance *instance, mz_result *result, mz_code code,
                     const mz_error *error);

/* The others are called with the lock held, which they may let go of for a while. */

/* blocks.c: takes up to so many instances, and says how many to take next time. */
int mz_bulk_admit(mz_bulk *bulk, int block_size);

/* admit.c: a loaded instance becomes a loose job, unless it is finished at once. */
void mz_bulk_place(mz_bulk *bulk, const mz_instance *instance);

/* Ends the job, and hands over its result. One that is lost begins again instead, on the cores. */
void mz_bulk_finish(mz_bulk *bulk, mz_bulk_entry *entry);

/* cores.c: a turn at some job that has been begun, or else a wait for a change. */
void mz_bulk_help_or_wait(mz_bulk *bulk);

/* Also there: a turn at a job that neither a core nor a GPU has. False if there is none. */
bool mz_bulk_serve_loose_job(mz_bulk *bulk);

/* Also there: a job that no core has ceases to be its GPU's. */
void mz_bulk_loosen(mz_bulk *bulk, mz_bulk_entry *entry);

/* gpus.c */
void mz_bulk_start_gpus(mz_bulk *bulk);

/* Of those that are working; or null. */
mz_bulk_gpu *mz_bulk_emptiest_gpu(mz_bulk *bulk);

/* held.c: whether a working GPU is not yet full. */
bool mz_bulk_has_room(mz_bulk *bulk);

/* Whether a GPU would bring the instance enough in so many seconds. */
bool mz_bulk_gpu_is_in_time(mz_bulk *bulk, const mz_instance *instance, double seconds);

/* Gives a GPU the job's starts. False if it has none now. */
bool mz_bulk_hand_over(mz_bulk *bulk, mz_bulk_entry *entry);

/* Feeds the GPU until the run closes or it fails. Then it loses what it still has. */
mz_code mz_bulk_serve(mz_bulk_gpu *gpu, mz_error *error);
void mz_bulk_lose_jobs(mz_bulk_gpu *gpu);

static inline bool mz_bulk_insists_on_gpus(const mz_bulk *bulk) {
    return bulk->whole_machine.device.kind == MZ_DEVICE_CUDA;
}

static inline void mz_bulk_count_down(mz_bulk *bulk, int *count) {
    --*count;
    pthread_cond_broadcast(&bulk->changed);
}

static inline void mz_bulk_wait(mz_bulk *bulk) {
    pthread_cond_wait(&bulk->changed, &bulk->lock);
}
