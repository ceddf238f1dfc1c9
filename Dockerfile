# docker build -t motzkin .
# docker run --rm --gpus all -v "$PWD:/data" motzkin clique graph.clq
#
# The image's CUDA must be no newer than the version that nvidia-smi shows on the host, or a GeForce
# host refuses to start it. For "CUDA Version: 12.4", give
# --build-arg CUDA_VERSION=12.4.1 --build-arg OS=ubuntu22.04. NVIDIA retires old tags.
ARG CUDA_VERSION=13.0.2
ARG OS=ubuntu24.04
ARG BUILD_IMAGE=nvidia/cuda:${CUDA_VERSION}-devel-${OS}
ARG RUN_IMAGE=nvidia/cuda:${CUDA_VERSION}-runtime-${OS}

FROM ${BUILD_IMAGE} AS build
COPY . /src
RUN /src/tools/install /opt/motzkin -DMOTZKIN_CUDA=ON

FROM ${RUN_IMAGE}
# The versions follow the base image.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libarchive13 libexpat1 libglpk40 libgmp10 libjansson4 libopenblas0-pthread zlib1g \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home motzkin
COPY --from=build /opt/motzkin /opt/motzkin
ENV PATH=/opt/motzkin/bin:$PATH
USER 10001
WORKDIR /data
# This also replaces NVIDIA's entry point, whose banner would go to standard output.
ENTRYPOINT ["motzkin"]
CMD ["--help"]
