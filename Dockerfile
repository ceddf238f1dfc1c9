# docker build -t motzkin .
# docker run --rm --gpus all -v "$PWD:/data" motzkin clique graph.clq
#
# NVIDIA retires tags. A host whose driver is older than 580 needs a CUDA 12 tag, such as
# --build-arg CUDA_VERSION=12.9.1.
ARG CUDA_VERSION=13.0.2
ARG OS=ubuntu24.04

FROM nvidia/cuda:${CUDA_VERSION}-devel-${OS} AS build
COPY . /src
RUN /src/tools/install /opt/motzkin -DMOTZKIN_CUDA=ON

FROM nvidia/cuda:${CUDA_VERSION}-runtime-${OS}
# The versions follow the base image.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libglpk40 libgmp10 libjansson4 libopenblas0-pthread zlib1g \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home motzkin
COPY --from=build /opt/motzkin /opt/motzkin
ENV PATH=/opt/motzkin/bin:$PATH
USER 10001
WORKDIR /data
# This also replaces NVIDIA's entry point, whose banner would go to standard output.
ENTRYPOINT ["motzkin"]
CMD ["--help"]
