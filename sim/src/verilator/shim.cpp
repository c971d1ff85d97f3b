// The C interface to one Verilated module. Streams are driven here, so that Rust crosses the
// boundary once a buffer and not once a clock. ports.inc lists the module's ports.

#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

#include "Vmodel.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

struct Port {
    uint8_t* bytes;
    size_t size;
};

// One AXI4-Stream. A beat is stored as tdata's bytes, then one byte: tuser, and tlast above it.
struct Stream {
    bool is_source;
    Port data;
    size_t data_bytes;
    uint8_t *valid, *ready, *user, *last;
    uint32_t pause_chance = 0;
    std::vector<uint8_t> beats;
    size_t sent = 0;
    std::vector<uint8_t> waiting;
    uint64_t moved = 0, first_clock = 0, last_clock = 0;

    size_t stride() const { return data_bytes + 1; }
    void record(std::vector<uint8_t>& into) const {
        into.insert(into.end(), data.bytes, data.bytes + data_bytes);
        into.push_back(*user | *last << 1);
    }
};

struct Simulation {
    VerilatedContext context;
    std::unique_ptr<Vmodel> model;
    std::vector<Port> ports;
    uint8_t* clock = nullptr;
    std::vector<Stream> streams;
    uint64_t clocks = 0, last_move = 0, random = 1;
    bool broken_handshake = false;
#if VM_TRACE
    std::unique_ptr<VerilatedVcdC> trace;
    uint64_t trace_until = 0;
#endif

    bool pauses(const Stream& stream) {
        if (!stream.pause_chance) return false;
        random = random * 6364136223846793005u + 1442695040888963407u;
        return uint32_t(random >> 32) < stream.pause_chance;
    }

    void offer(Stream& source) {
        if (*source.valid || source.sent == source.beats.size() || pauses(source)) return;
        const uint8_t* beat = &source.beats[source.sent];
        std::memcpy(source.data.bytes, beat, source.data_bytes);
        *source.user = beat[source.data_bytes] & 1;
        *source.last = beat[source.data_bytes] >> 1;
        *source.valid = 1;
    }

    void watch(Stream& sink) {
        if (!sink.waiting.empty()) {
            std::vector<uint8_t> now;
            sink.record(now);
            broken_handshake |= !*sink.valid || now != sink.waiting;
            sink.waiting.clear();
        }
        if (*sink.valid) sink.record(*sink.ready ? sink.beats : sink.waiting);
    }

    void evaluate(uint8_t level) {
        *clock = level;
        model->eval();
#if VM_TRACE
        if (clocks < trace_until) trace->dump(uint64_t(8000 * clocks + 4000 * level));
#endif
    }

    void tick() {
        for (Stream& stream : streams) {
            if (stream.is_source) offer(stream);
            else *stream.ready = !pauses(stream);
        }
        evaluate(0);
        Stream* taken = nullptr;
        for (Stream& stream : streams) {
            if (!stream.is_source) watch(stream);
            if (!*stream.valid || !*stream.ready) continue;
            if (stream.is_source) taken = &stream;
            if (!stream.moved++) stream.first_clock = clocks;
            stream.last_clock = last_move = clocks;
        }
        evaluate(1);
        if (taken) {
            taken->sent += taken->stride();
            *taken->valid = 0;
        }
        ++clocks;
    }
};

}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

// Whatever the Verilog does not initialise starts random.
EXPORT Simulation* sim_new(size_t clock_port, uint32_t seed) {
    auto* sim = new Simulation;
    sim->context.threads(1);
    sim->context.randReset(2);
    sim->context.randSeed(seed % 0x7fffffff + 1);
    sim->context.traceEverOn(VM_TRACE);
    sim->random = seed;
    Verilated::threadContextp(&sim->context);
    sim->model.reset(new Vmodel(&sim->context));
#define PORT(name) \
    sim->ports.push_back({reinterpret_cast<uint8_t*>(&sim->model->name), sizeof sim->model->name});
#include "ports.inc"
    for (Port port : sim->ports) std::memset(port.bytes, 0, port.size);
    sim->clock = sim->ports[clock_port].bytes;
    sim->model->eval();
    return sim;
}

EXPORT void sim_end_trace(Simulation* sim) {
    Verilated::threadContextp(&sim->context);
#if VM_TRACE
    sim->trace.reset();
    sim->trace_until = 0;
#endif
}

EXPORT void sim_delete(Simulation* sim) {
    sim_end_trace(sim);
    delete sim;
}

// Ports of up to 64 bits.
EXPORT void sim_poke(Simulation* sim, size_t port, uint64_t value) {
    std::memcpy(sim->ports[port].bytes, &value, std::min(sim->ports[port].size, sizeof value));
}

EXPORT uint64_t sim_peek(Simulation* sim, size_t port) {
    uint64_t value = 0;
    std::memcpy(&value, sim->ports[port].bytes, std::min(sim->ports[port].size, sizeof value));
    return value;
}

// Where a port is kept, and in how many bytes.
EXPORT uint8_t* sim_port(Simulation* sim, size_t port, size_t* size) {
    *size = sim->ports[port].size;
    return sim->ports[port].bytes;
}

// For a caller that drives the clocks itself. Times must rise.
EXPORT void sim_evaluate(Simulation* sim, uint64_t picoseconds) {
    Verilated::threadContextp(&sim->context);
    sim->model->eval();
#if VM_TRACE
    if (sim->trace_until) sim->trace->dump(picoseconds);
#endif
}

// `ports` are tdata, tvalid, tready, tuser and tlast. There is at most one source.
EXPORT void sim_add_stream(Simulation* sim, bool is_source, const size_t* ports, size_t data_bytes) {
    auto flag = [&](size_t i) { return sim->ports[ports[i]].bytes; };
    sim->streams.push_back(
        {is_source, sim->ports[ports[0]], data_bytes, flag(1), flag(2), flag(3), flag(4)});
}

EXPORT void sim_set_pauses(Simulation* sim, size_t stream, uint32_t chance) {
    sim->streams[stream].pause_chance = chance;
}

EXPORT void sim_send(Simulation* sim, size_t stream, const uint8_t* bytes, size_t size) {
    Stream& source = sim->streams[stream];
    source.beats.erase(source.beats.begin(), source.beats.begin() + source.sent);
    source.sent = 0;
    source.beats.insert(source.beats.end(), bytes, bytes + size);
}

// The bytes that a source has yet to send, or that a sink has received.
EXPORT size_t sim_queued(Simulation* sim, size_t stream) {
    return sim->streams[stream].beats.size() - sim->streams[stream].sent;
}

EXPORT void sim_take(Simulation* sim, size_t stream, uint8_t* bytes, size_t size) {
    std::vector<uint8_t>& beats = sim->streams[stream].beats;
    std::memcpy(bytes, beats.data(), size);
    beats.erase(beats.begin(), beats.begin() + size);
}

// The clocks of the first and last beats since the previous call.
EXPORT void sim_span(Simulation* sim, size_t stream, uint64_t* span) {
    span[0] = sim->streams[stream].first_clock;
    span[1] = sim->streams[stream].last_clock;
    sim->streams[stream].moved = 0;
}

EXPORT void sim_forget(Simulation* sim) {
    for (Stream& stream : sim->streams) {
        stream.beats.clear();
        stream.waiting.clear();
        stream.sent = 0;
        if (stream.is_source) *stream.valid = 0;
    }
    sim->broken_handshake = false;
}

EXPORT void sim_tick(Simulation* sim, uint64_t clocks) {
    Verilated::threadContextp(&sim->context);
    while (clocks--) sim->tick();
}

// Runs until a source has at most `bytes` queued, or a sink at least. Returns 0, or 1 if no beat
// moved for `patience` clocks, or 2 if a waiting beat changed.
EXPORT int sim_run(Simulation* sim, size_t stream, size_t bytes, uint64_t patience) {
    Verilated::threadContextp(&sim->context);
    const bool is_source = sim->streams[stream].is_source;
    sim->last_move = sim->clocks;
    while (is_source ? sim_queued(sim, stream) > bytes : sim_queued(sim, stream) < bytes) {
        if (sim->clocks - sim->last_move > patience) return 1;
        sim->tick();
    }
    return sim->broken_handshake ? 2 : 0;
}

// Writes the next `clocks` clocks to a VCD file, at 125 MHz.
EXPORT bool sim_trace(Simulation* sim, const char* path, uint64_t clocks) {
#if VM_TRACE
    Verilated::threadContextp(&sim->context);
    sim->trace.reset(new VerilatedVcdC);
    sim->model->trace(sim->trace.get(), 99);
    sim->trace->open(path);
    sim->trace_until = sim->trace->isOpen() ? sim->clocks + clocks : 0;
    return sim->trace->isOpen();
#else
    return false;
#endif
}
