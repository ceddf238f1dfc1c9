// Takes the place of the emulator's fibers, for objects that nvcc compiled. They register their
// embedded PTX here, as they would with the real runtime, and a launch executes it.
//
// If MOTZKIN_PTX_COUNTS names a file, each launch appends its kernel and its warp instructions.
#include "machine.hpp"
#include "program.hpp"

#include <cstdio>
#include <fatbinary_section.h>
#include <list>

namespace {

// About what an instruction takes here.
constexpr double SECONDS_AN_INSTRUCTION = 3e-8;

struct Binary {
    const char *bytes;
    std::map<std::string, ptx::Kernel> kernels; // parsed at the first launch
};

struct Function {
    Binary *binary;
    std::string name;
};

std::map<const void *, Function> &functions() {
    static std::map<const void *, Function> by_host_stub;
    return by_host_stub;
}

// A fat binary's header of 16 bytes ends with the size of the rest. The PTX lies in it as text, if
// not compressed.
std::string_view ptx_of(const Binary &binary) {
    uint64_t size;
    std::memcpy(&size, binary.bytes + 8, sizeof size);
    const std::string_view all(binary.bytes + 16, size);
    const size_t target = all.find("\n.target sm_80\n");
    if (target == all.npos)
        throw ptx::Error("the object holds no plain PTX for sm_80");
    return all.substr(target, all.find('\0', target) - target);
}

const ptx::Kernel &kernel_of(const void *stub) {
    const Function &function = functions().at(stub);
    if (function.binary->kernels.empty())
        function.binary->kernels = ptx::parse(ptx_of(*function.binary));
    return function.binary->kernels.at(function.name);
}

void execute(const ptx::Kernel &kernel, const ptx::Launch &launch) {
    try {
        const int64_t issued = ptx::run(kernel, launch);
        emulator::spend(SECONDS_AN_INSTRUCTION * double(issued));
        const char *path = std::getenv("MOTZKIN_PTX_COUNTS");
        if (FILE *file = path ? std::fopen(path, "a") : nullptr) {
            std::fprintf(file, "%s %lld\n", kernel.name.c_str(), static_cast<long long>(issued));
            std::fclose(file);
        }
    } catch (const ptx::Error &error) {
        emulator::misuse((kernel.name + ": " + error.what()).c_str());
    }
}

} // namespace

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t *config, const void *stub,
                                void **arguments) {
    ENTER_RUNTIME(cudaErrorNoKernelImageForDevice);
    try {
        const ptx::Kernel &kernel = kernel_of(stub);
        ptx::Launch launch = {config->gridDim.x, config->blockDim.x, config->dynamicSmemBytes,
                              std::vector<char>(kernel.parameter_bytes)};
        for (const auto &[offset, bytes] : kernel.parameters)
            std::memcpy(&launch.parameters[offset], *arguments++, bytes);
        return emulator::enqueue(config->stream, [&kernel, launch] { execute(kernel, launch); });
    } catch (const ptx::Error &error) {
        return emulator::misuse(error.what(), cudaErrorNoKernelImageForDevice);
    }
}

extern "C" __attribute__((visibility("default"))) size_t count_compiled_kernels() {
    return functions().size();
}

// NOLINTBEGIN(bugprone-reserved-identifier): the names are CUDA's.
extern "C" {

void **__cudaRegisterFatBinary(const __fatBinC_Wrapper_t *wrapper) {
    static std::list<Binary> binaries;
    binaries.push_back({reinterpret_cast<const char *>(wrapper->data), {}});
    return reinterpret_cast<void **>(&binaries.back());
}

void __cudaRegisterFunction(void **binary, const char *stub, char *, const char *name) {
    functions()[stub] = {reinterpret_cast<Binary *>(binary), name};
}

void __cudaRegisterFatBinaryEnd() {}
void __cudaUnregisterFatBinary() {}
void __cudaRegisterVar() {}

// The stubs refer to these, but only <<<...>>> would call them.
#define UNUSED_ENTRY(name)            \
    cudaError_t name() {              \
        return cudaErrorNotSupported; \
    }
UNUSED_ENTRY(__cudaInitModule)
UNUSED_ENTRY(__cudaGetKernel)
UNUSED_ENTRY(__cudaLaunchKernel)
UNUSED_ENTRY(__cudaPopCallConfiguration)
}
// NOLINTEND(bugprone-reserved-identifier)

cudaError_t cudaLaunchKernel(const void *, dim3, dim3, void **, size_t, cudaStream_t) {
    return cudaErrorNotSupported;
}
