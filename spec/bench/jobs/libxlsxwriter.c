/* The writing job on libxlsxwriter in its constant-memory mode, with the data of fixtures/sample/orders.mjs.
   Usage: libxlsxwriter FILE ROWS */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <xlsxwriter.h>

static const char *HEADERS[] = {"Order", "Date", "Customer", "City", "SKU", "Description",
                                "Quantity", "Price", "Discount", "Total", "Paid", "Note"};
static const char *CITIES[] = {"Oslo", "São Paulo", "Zürich", "Kraków", "東京", "Austin", "Lagos", "Lyon", "Pune", "Perth"};
static const char *WORDS[] = {"steel", "bolt", "washer", "hinge", "copper", "pipe", "valve",
                              "cable", "clamp", "panel", "filter", "sensor", "bracket", "seal"};

static int pick(int n) {
  static uint32_t state = 1;
  state = state * 1664525u + 1013904223u;
  return (int)(state / 4294967296.0 * n);
}

static lxw_format *number_format(lxw_workbook *book, const char *code) {
  lxw_format *format = workbook_add_format(book);
  format_set_num_format(format, code);
  return format;
}

/* On Linux ru_maxrss starts at the parent's size, and VmHWM does not. macOS counts ru_maxrss in bytes. */
static long peak_kibibytes(void) {
  char line[256];
  long peak;
  FILE *status = fopen("/proc/self/status", "r");
  while (status && fgets(line, sizeof line, status))
    if (sscanf(line, "VmHWM: %ld", &peak) == 1) return peak;
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  lxw_workbook_options options = {.constant_memory = LXW_TRUE};
  lxw_workbook *book = workbook_new_opt(argv[1], &options);
  lxw_worksheet *sheet = workbook_add_worksheet(book, "Orders");
  lxw_format *date = number_format(book, "yyyy-mm-dd hh:mm");
  lxw_format *money = number_format(book, "#,##0.00");
  lxw_format *percent = number_format(book, "0.0%");
  char text[100];
  for (int col = 0; col < 12; col++) worksheet_write_string(sheet, 0, col, HEADERS[col], NULL);
  for (int row = 1, rows = atoi(argv[2]); row <= rows; row++) {
    int quantity = 1 + pick(40);
    double price = (1 + pick(250000)) / 100.0;
    double discount = pick(200) / 1000.0;
    int day = 43831 + pick(1800);
    worksheet_write_number(sheet, row, 0, 100000 + row, NULL);
    worksheet_write_number(sheet, row, 1, day + pick(1440) / 1440.0, date);
    snprintf(text, sizeof text, "Customer %d", pick(20000));
    worksheet_write_string(sheet, row, 2, text, NULL);
    worksheet_write_string(sheet, row, 3, CITIES[pick(10)], NULL);
    snprintf(text, sizeof text, "SKU-%d", pick(5000));
    worksheet_write_string(sheet, row, 4, text, NULL);
    const char *first = WORDS[pick(14)];
    const char *second = WORDS[pick(14)];
    snprintf(text, sizeof text, "%s %s %s lot %d", first, second, WORDS[pick(14)], row);
    worksheet_write_string(sheet, row, 5, text, NULL);
    worksheet_write_number(sheet, row, 6, quantity, NULL);
    worksheet_write_number(sheet, row, 7, price, money);
    worksheet_write_number(sheet, row, 8, discount, percent);
    worksheet_write_number(sheet, row, 9, quantity * price * (1 - discount), money);
    worksheet_write_boolean(sheet, row, 10, pick(4) > 0, NULL);
    if (pick(10) > 0) continue;
    snprintf(text, sizeof text, "R&D <%s> \"urgent\"", WORDS[pick(14)]);
    worksheet_write_string(sheet, row, 11, text, NULL);
  }
  if (workbook_close(book) != LXW_NO_ERROR) return 1;
  printf("{\"kibibytes\":%ld}\n", peak_kibibytes());
  return 0;
}
