#include "module.h"

#include <mpi.h>

static bool begin(mpi_place *place) {
    int threading;
    MPI_Comm machine;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &place->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &place->ranks);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &place->local_rank);
    MPI_Comm_size(machine, &place->local_ranks);
    MPI_Comm_free(&machine);
    return threading >= MPI_THREAD_SERIALIZED;
}

static void send_bytes(int rank, int tag, const void *bytes, size_t length) {
    MPI_Send(bytes, (int)length, MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

/* The first probe may only bring a message in, for the second to see. */
static bool poll_message(mpi_message *message) {
    int arrived = 0, length;
    MPI_Status status;
    for (int probe = 0; probe < 2 && !arrived; probe++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived)
        return false;
    MPI_Get_count(&status, MPI_BYTE, &length);
    *message = (mpi_message){status.MPI_SOURCE, status.MPI_TAG, (size_t)length};
    return true;
}

static void receive(const mpi_message *message, void *bytes) {
    MPI_Recv(bytes, (int)message->length, MPI_BYTE, message->sender, message->tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
}

static void share(const void *own, size_t length, void *all) {
    MPI_Allgather(own, (int)length, MPI_BYTE, all, (int)length, MPI_BYTE, MPI_COMM_WORLD);
}

static void end(void) {
    MPI_Finalize();
}

static void abandon(int exit_code) {
    MPI_Abort(MPI_COMM_WORLD, exit_code);
}

__attribute__((visibility("default"))) const mpi_module mz_mpi_entry = {
    MZ_VERSION, begin, send_bytes, poll_message, receive, share, end, abandon};
