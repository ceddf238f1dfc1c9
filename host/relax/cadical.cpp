#include "relax/cadical.h"

#include <cadical.hpp>
#include <new>

struct mz_cadical final : CaDiCaL::Terminator {
    CaDiCaL::Solver *solver = nullptr;
    bool failed = false;
    bool (*should_stop)(void *) = nullptr;
    void *data = nullptr;

    bool terminate() override {
        return should_stop(data);
    }
};

namespace {

template <typename Call> auto attempt(mz_cadical *self, Call call) noexcept {
    using Answer = decltype(call());
    try {
        return self->failed ? Answer() : call();
    } catch (...) {
        self->failed = true;
        return Answer();
    }
}

} // namespace

mz_cadical *mz_cadical_create(bool (*should_stop)(void *data), void *data) {
    auto *self = new (std::nothrow) mz_cadical;
    if (!self)
        return nullptr;
    self->should_stop = should_stop;
    self->data = data;
    attempt(self, [&] {
        self->solver = new CaDiCaL::Solver;
        self->solver->set("quiet", 1);
        self->solver->set("phase", 0);
        self->solver->set("profile", 0);
        self->solver->connect_terminator(self);
    });
    return self;
}

/* An exception may leave the solver halfway through moving its tables or clauses, and its
 * destructor would then free wrong addresses. So the memory of such a solver is given up. */
void mz_cadical_free(mz_cadical *self) {
    if (self && !self->failed)
        delete self->solver;
    delete self;
}

bool mz_cadical_has_failed(const mz_cadical *self) {
    return self->failed;
}

void mz_cadical_add(mz_cadical *self, int literal) {
    attempt(self, [&] { self->solver->add(literal); });
}

int mz_cadical_solve(mz_cadical *self, const int *assumptions, int count, int conflicts) {
    return attempt(self, [&] {
        for (int k = 0; k < count; k++)
            self->solver->assume(assumptions[k]);
        self->solver->limit("conflicts", conflicts);
        return self->solver->solve();
    });
}

bool mz_cadical_is_true(mz_cadical *self, int variable) {
    return attempt(self, [&] { return self->solver->val(variable) > 0; });
}

bool mz_cadical_is_in_core(mz_cadical *self, int assumption) {
    return attempt(self, [&] { return self->solver->failed(assumption); });
}

int mz_cadical_variables(mz_cadical *self) {
    return attempt(self, [&] { return self->solver->vars(); });
}

int64_t mz_cadical_learned_clauses(mz_cadical *self) {
    return attempt(self, [&] { return self->solver->redundant(); });
}
