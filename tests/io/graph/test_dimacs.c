#include "support/reading.h"

TEST(dialects_read_alike) {
    assert_reads_as("c a path\np edge 4 2\ne 1 2\ne 3 2\n", 4, "1-2 2-3", NULL);
    assert_reads_as("P COL 4 2\r\n\r\n  E  1\t2 \r\nE 2 3", 4, "1-2 2-3", NULL);
    assert_reads_as("p band 4 2\re 1 2 7\re 2 3 9\rf 1 2 3\r", 4, "1-2 2-3", NULL);
    assert_reads_as("p tw 4 2\n1 2\nc between\n2 3\n", 4, "1-2 2-3", NULL);
    assert_reads_as("p edge 4 2\np 1 2\np 2 3\n", 4, "1-2 2-3", NULL);
    assert_reads_as("p edge 0 0\n", 0, "", NULL);
}

TEST(oddities_get_a_note) {
    assert_reads_as("p edge 2 2\ne 1 1\ne 1 2\n", 2, "1-2", "dropped 1 loop");
    assert_reads_as("p edge 2 3\ne 2 1\ne 1 2\ne 1 2\n", 2, "1-2", "dropped 2 repeated edges");
    assert_reads_as("p edge 3 3000000000\ne 1 2\n", 3, "1-2", "may be truncated");
    assert_reads_as("p edge 4 4\ne 1 2\ne 2 3", 4, "1-2 2-3",
                    "truncated, or count each edge twice");
    assert_reads_as("p edge 3 1\ne 1 2\ne 1 3\n", 3, "1-2 1-3",
                    "states 1 edges but the file has 2");
    assert_reads_as("p edge 2 1\nn 1 5\ne 1 2\n", 2, "1-2", "vertex weights");
}

TEST(faults_are_named_with_their_line) {
    assert_refused("", "the file is empty");
    assert_refused("c only\nc comments\n", "no line 'p edge");
    assert_refused("p edge 3 1\n\ne 1 4\n", ":3: the second vertex is 4, outside 1 to 3");
    assert_refused("p edge 3 9\ne 1 2\r\ne 2 3\ne 3 4\ne 1 2\ne 1 2\ne 1 2\ne 1 2\ne 1 2\n",
                   ":4: the second vertex is 4");
    assert_refused("p edge 3 1\ne 0 1\n", ":2: the first vertex is 0");
    assert_refused("p edge 3 1\ne 1 x\n",
                   ":2: the second vertex should be a whole number, not 'x'");
    assert_refused("p edge 3 2\ne 1 2\ne 1", ":3: the second vertex is missing: the file is cut");
    assert_refused("p edge 30 5\ne 1 2\ne 1 2", ":3: the file is cut short");
    assert_refused("p edge 3 2\ne 1 2 e 2 3\n", ":2: ");
    assert_refused("p edge 3 1\np edge 3 1\n", ":2: a second problem line");
    assert_refused("p edge 3 1\nq 1 2\n", ":2: no DIMACS line begins with 'q'");
    assert_refused("p edge -1 0\n", ":1: the number of vertices is -1");
    assert_refused("p edge 99999999999 0\n", "outside 0 to 200000000");
    assert_refused("p cnf 3 1\n1 2 0\n", "SAT formula");
    assert_refused("p edge 3 1\ne 1\0 2\n", ":2: a zero byte");
    mz_graph *graph;
    REFUSED(MZ_ERROR_INPUT, "/nowhere: No such file", mz_graph_read, "/nowhere", NULL, &graph);
    REFUSED(MZ_ERROR_INPUT, "/: Is a directory", mz_graph_read, "/", NULL, &graph);
}

TEST(binary_rows_begin_at_the_high_bit) {
    assert_reads_as("12\np edge 10 3\n\0\x80\0\0\0\0\0\0\x01\0\0\x80", 10, "1-2 8-9 9-10", NULL);
    assert_refused("12\np edge 10 3\n\0\x80\0", "cut short in row 4 of 10");
    assert_refused("11\np edge 2 1\n\0\x20", "past the diagonal");
    assert_refused("11\np edge 2 1\n\0\x80more", "data follows");
    assert_refused("99\np edge 2 1\n", "cut short in its preamble");
}

RUN_TESTS(CASE(dialects_read_alike), CASE(oddities_get_a_note),
          CASE(faults_are_named_with_their_line), CASE(binary_rows_begin_at_the_high_bit))
