#include "support/text.h"

#include "support/array.h"
#include "support/number.h"
#include "support/utf8.h"

#include <stdlib.h>
#include <string.h>

static bool make_room(osc_text *text, size_t extra) {
    if (!text->failed && !OSC_RESERVE(text->data, text->capacity, text->length + extra + 1)) {
        text->failed = true;
    }
    return !text->failed;
}

void osc_text_add_bytes(osc_text *text, const char *bytes, size_t count) {
    if (!make_room(text, count)) {
        return;
    }
    if (count > 0) {
        memcpy(text->data + text->length, bytes, count);
    }
    text->length += count;
    text->data[text->length] = '\0';
}

void osc_text_add(osc_text *text, const char *string) {
    osc_text_add_bytes(text, string, strlen(string));
}

void osc_text_add_char(osc_text *text, char c) {
    osc_text_add_bytes(text, &c, 1);
}

void osc_text_vprintf(osc_text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    char small[256];
    size_t count = osc_vformat(small, sizeof small, format, arguments);
    if (count < sizeof small) {
        osc_text_add_bytes(text, small, count);
    } else if (make_room(text, count)) {
        text->length += osc_vformat(text->data + text->length, count + 1, format, again);
    }
    va_end(again);
}

void osc_text_printf(osc_text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    osc_text_vprintf(text, format, arguments);
    va_end(arguments);
}

void osc_text_add_safe(osc_text *text, const char *string, bool keep_newlines) {
    while (*string) {
        uint32_t code;
        size_t size = osc_utf8_decode(string, &code);
        if (osc_utf8_is_printable(code) || (keep_newlines && code == '\n')) {
            osc_text_add_bytes(text, string, size);
        } else {
            osc_text_add_char(text, code == '\t' ? ' ' : '?');
        }
        string += size;
    }
}

const char *osc_text_string(const osc_text *text) {
    return text->data ? text->data : "";
}

void osc_text_truncate(osc_text *text, size_t length) {
    if (length < text->length) {
        text->length = length;
        text->data[length] = '\0';
    }
}

char *osc_text_take(osc_text *text) {
    osc_text_add_bytes(text, "", 0);
    char *string = NULL;
    if (!text->failed) {
        string = text->data;
        text->data = NULL;
    }
    osc_text_free(text);
    return string;
}

void osc_text_free(osc_text *text) {
    free(text->data);
    *text = (osc_text){0};
}
