/* The numbers of a graph file that are no labels: weights of vertices, and values of edges. */
#include "io/graph/reader.h"
#include "io/text/marks.h"

#include <math.h>

static bool reaches_threshold(const mz_graph_reader *reader, double value) {
    return (reader->options.absolute ? fabs(value) : value) >= reader->options.threshold;
}

static void remember(mz_graph_reader *reader, double value) {
    if (isnan(reader->first_value))
        reader->first_value = value;
    reader->values_differ |= value != reader->first_value || value <= 0;
}

bool mz_judge_entry(mz_graph_reader *reader, double entry) {
    if (!isnan(reader->options.threshold))
        return reaches_threshold(reader, entry);
    if (entry != 0)
        remember(reader, entry);
    return entry != 0;
}

mz_code mz_judge_edge(mz_graph_reader *reader, mz_span value, bool *kept) {
    mz_real real;
    *kept = true;
    if (isnan(reader->options.threshold)) {
        if (!reader->values_differ && mz_span_length(value) && mz_field_real(value, &real))
            remember(reader, real.value);
        return MZ_OK;
    }
    if (!mz_take_real(reader->input, value, &real))
        return mz_refuse_real(reader->input, value, "the edge's value, which --threshold needs,");
    *kept = reaches_threshold(reader, real.value);
    return MZ_OK;
}

mz_code mz_defer_weight_fault(mz_graph_reader *reader, mz_code code) {
    if (code != MZ_ERROR_INPUT || (reader->options.weighted && !reader->options.weights))
        return code;
    if (!reader->weight_fault.code)
        reader->weight_fault = *reader->input->error;
    return MZ_OK;
}

mz_code mz_read_weight(mz_input *input, mz_span word, size_t vertex, mz_weight_list *weights) {
    mz_real real;
    if (!mz_take_real(input, word, &real))
        return mz_refuse_real(input, word, "the weight");
    const mz_code code = mz_weights_add(weights, vertex, real.plain);
    if (code == MZ_ERROR_INPUT)
        return mz_input_fail(input, "the weight %s has an exponent beyond %d", mz_show(word).text,
                             MZ_LARGEST_EXPONENT);
    return code == MZ_OK ? MZ_OK : mz_out_of_memory(input->error);
}

mz_code mz_take_weight(mz_graph_reader *reader, size_t vertex, mz_span word) {
    if (reader->weight_fault.code)
        return MZ_OK;
    return mz_defer_weight_fault(reader,
                                 mz_read_weight(reader->input, word, vertex, &reader->weights));
}

mz_code mz_apply_read_weights(mz_input *input, const mz_weight_list *weights, mz_graph *graph) {
    mz_error cause;
    const mz_code code = mz_weights_apply(weights, graph, input->options, &cause);
    if (code == MZ_ERROR_INPUT)
        return mz_input_fail(input, "%s", cause.message);
    return code == MZ_OK ? MZ_OK : mz_out_of_memory(input->error);
}

mz_code mz_finish_weights(mz_graph_reader *reader, mz_graph *graph) {
    mz_input *input = reader->input;
    const char *fault = reader->weight_fault.message;
    if (reader->weights.count)
        MZ_TRY(mz_defer_weight_fault(reader, mz_check_marks(input, ' ')));
    if (reader->weights.count && !reader->weight_fault.code)
        MZ_TRY(
            mz_defer_weight_fault(reader, mz_apply_read_weights(input, &reader->weights, graph)));
    if (!reader->weight_fault.code)
        return MZ_OK;
    mz_note(input->options, "left out the vertex weights: %s", fault);
    graph->weight_fault = mz_pool_string(&graph->pool, fault, strlen(fault));
    return graph->weight_fault ? MZ_OK : mz_out_of_memory(input->error);
}
