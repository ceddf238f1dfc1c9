#include "support/scenarios.h"

#define CYCLE "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\nn 1 2.5\n"
#define SPARSE "p edge 1100 9\ne 1 2\ne 2 3\ne 1 3\ne 1 4\ne 2 4\ne 3 4\ne 5 6\ne 6 7\ne 7 8\n"
#define MATRIX "3 -1 2 0\n-1 2 -2 4\n2 -2 5 -1\n0 4 -1 1\n"
#define HORN "1 -1 1 1 -1\n-1 1 -1 1 1\n1 -1 1 -1 1\n1 1 -1 1 -1\n-1 1 1 -1 1\n"

const scenario SCENARIOS[] = {
    {CYCLE, ""},
    {CYCLE, "weighted"},
    {CYCLE, "weighted top=3 exclude=2 start-vertices=4,5"},
    {CYCLE, "cover include=1"},
    {CYCLE, "method=walk starts=6 threads=3"},
    {CYCLE, "method=exact"},
    {CYCLE, "method=quartic starts=4"},
    {CYCLE, "method=factor starts=1 outer=2"},
    {CYCLE, "kind=theta"},
    {SPARSE, ""},
    {SPARSE, "complement"},
    {"a,b\nb,\xe9\n\xe9,\xc3\xa9\n", ""},
    {"10 500\n500 9\n9 10\n", ""},
    {"C~\n", ""},
    {"3 2\n2\n1 3\n2\n", ""},
    {"*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", ""},
    {"Week 3\n,b,a\na,1,0\nb,0,1\n", ""},
    {"a,b\nb,\xe9\n", "encoding=CP1251"},
    {"graph [ node [ id 1 label \"a\" weight 2 ] node [ id 2 label \"b\" ] edge [ source 1 target "
     "2 ] ]",
     "weighted"},
    {"<graphml><graph><node id='a'/><node id='b'/><edge source='a' target='b'/></graph></graphml>",
     ""},
    {"{\"nodes\":[{\"id\":1},{\"id\":\"b\"}],\"links\":[{\"source\":1,\"target\":\"b\"}]}", ""},
    {"graph { a -- { b \"c\\\"\" } }", ""},
    {"[(1, 2), (2, 'x')]", ""},
    {"1: 2 3\n2: 3\n", ""},
    {"3\n1\n1,2\n", ""},
    {"1000000000003 -999999999999\n-999999999999 1000000000002\n", "", mz_stqp},
    {"%%MatrixMarket matrix coordinate real general\n1 1 2\n1 1 0.3\n1 1 -0.1\n", "",
     mz_copositive},
    {MATRIX, "", mz_stqp},
    {MATRIX, "method=faces", mz_stqp},
    {MATRIX, "method=penalty starts=8", mz_stqp},
    {MATRIX, "method=factor starts=1", mz_stqp},
    {HORN, "", mz_copositive},
    {"1/9 -2/3\n0 0.9999999999999999999999\n", "", mz_copositive},
    {"Title\n%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1\n2 1 -2\n", "", mz_stqp},
    {MATRIX, "method=quartic starts=64 threads=3", mz_stqp},
    {MATRIX, "kind=dnn", mz_bound_matrix},
    {MATRIX, "kind=dc", mz_bound_matrix},
    {MATRIX, "kind=cp1", mz_bound_matrix},
    {"2\n1 -1\n-2 3\n3 1\n", "starts=2", mz_boxqp},
    {"\"trace\n1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n", "starts=1"},
#ifdef MOTZKIN_GLPK
    {MATRIX, "method=kkt", mz_stqp},
    {MATRIX, "method=milp1", mz_stqp},
    {MATRIX, "method=milp2", mz_stqp},
    {MATRIX, "kind=lp", mz_bound_matrix},
#endif
    {0},
};

mz_code read_and_solve(const scenario *run, const char *path, const mz_options *options,
                       mz_result **result, mz_error *error) {
    mz_graph *graph = NULL;
    mz_matrix *matrix = NULL;
    mz_cp_program *program = NULL;
    const bool is_program = *run->text == '"';
    mz_code code = is_program     ? mz_cp_read(path, options, &program, error)
                   : !run->solver ? mz_graph_read(path, options, &graph, error)
                                  : (run->solver == mz_boxqp ? mz_boxqp_read : mz_matrix_read)(
                                        path, options, &matrix, error);
    if (code == MZ_OK)
        code = is_program    ? mz_cp(program, options, result, error)
               : run->solver ? run->solver(matrix, options, result, error)
                             : (mz_options_get(options, "kind") ? mz_bound_graph : mz_clique)(
                                   graph, options, result, error);
    mz_cp_free(program);
    mz_matrix_free(matrix);
    mz_graph_free(graph);
    return code;
}
