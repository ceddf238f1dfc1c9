#include "base/random.h"
#include "support/testing.h"

/* The words are those of cuRAND's curand_init. */
TEST(streams_are_those_of_curand) {
    mz_random first = mz_random_stream(0, 0), second = mz_random_stream(0, 1);
    const uint32_t expected[] = {0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8, 0xf8e4cca4};
    for (size_t i = 0; i < MZ_COUNT(expected); i++)
        assert_int_equal(mz_random_word(&first), expected[i]);
    assert_int_equal(mz_random_word(&second), 0x844515e1);
    uint32_t words[4];
    mz_philox(0x100000002, 0x300000004, 5, 1, words);
    assert_int_equal(words[0], 0x7f24a962);
    assert_int_equal(words[3], 0x1dce2afd);
}

RUN_TESTS(CASE(streams_are_those_of_curand))
