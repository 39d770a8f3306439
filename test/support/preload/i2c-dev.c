// Loaded with LD_PRELOAD, this stands in for the kernel's i2c-dev. Each open of /dev/i2c-N becomes a connection to
// the Unix socket named by FLATSAT_RIG_SOCKET, and each call on it becomes a request to server.js.
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { LIST, OPEN, SELECT, FUNCTIONS, TRANSFER };
enum { MAX_DESCRIPTORS = 4096, MAX_BYTES = 8192, MAX_BUSES = 64 };

static struct {
  ino_t inode;
  pthread_mutex_t lock;
} descriptors[MAX_DESCRIPTORS];

#define REAL(name)                                   \
  ({                                                 \
    static __typeof__(name) *real;                   \
    if (!real) real = dlsym(RTLD_NEXT, #name);       \
    real;                                            \
  })

static int fail(int code) {
  errno = code;
  return -1;
}

// libuv closes by raw system call, which cannot be seen here, so a number may since have been reused.
static int is_bus(int fd) {
  struct stat status;
  return fd >= 0 && fd < MAX_DESCRIPTORS && descriptors[fd].inode && fstat(fd, &status) == 0 &&
         S_ISSOCK(status.st_mode) && status.st_ino == descriptors[fd].inode;
}

static int move_all(int fd, void *bytes, size_t length, int is_sending) {
  for (size_t done = 0; done < length;) {
    char *rest = (char *)bytes + done;
    ssize_t count = is_sending ? send(fd, rest, length - done, MSG_NOSIGNAL) : recv(fd, rest, length - done, 0);
    if (count > 0) done += count;
    else if (count == 0 || errno != EINTR) return 0;
  }
  return 1;
}

// A request is four 32-bit numbers and the bytes to write; a reply is an errno and, if that is 0, the bytes read.
static int request(int fd, int operation, int argument, const void *out, size_t out_length, void *in,
                   size_t in_length) {
  if (out_length > MAX_BYTES || in_length > MAX_BYTES) return fail(EINVAL);
  int32_t message[4 + MAX_BYTES / 4];
  memcpy(message, (int32_t[]){operation, argument, out_length, in_length}, 16);
  if (out_length) memcpy(message + 4, out, out_length);
  int32_t code;
  pthread_mutex_lock(&descriptors[fd].lock);
  int is_served = move_all(fd, message, 16 + out_length, 1) && move_all(fd, &code, 4, 0) &&
                  (code || move_all(fd, in, in_length, 0));
  pthread_mutex_unlock(&descriptors[fd].lock);
  return !is_served ? fail(ENODEV) : code ? fail(code) : 0;
}

static int close_and_fail(int fd, int code) {
  close(fd);
  return fail(code);
}

static int connect_to_rig(void) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s", getenv("FLATSAT_RIG_SOCKET") ?: "");
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (fd < 0) return -1;
  if (fd >= MAX_DESCRIPTORS) return close_and_fail(fd, EMFILE);
  if (connect(fd, (struct sockaddr *)&address, sizeof address)) return close_and_fail(fd, ENOENT);
  struct stat status;
  fstat(fd, &status);
  descriptors[fd].inode = status.st_ino;
  return fd;
}

static int open_path(const char *path, int flags, va_list rest) {
  int bus;
  if (sscanf(path, "/dev/i2c-%d", &bus) != 1) {
    int has_mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
    return REAL(open64)(path, flags, has_mode ? va_arg(rest, mode_t) : 0);
  }
  int fd = connect_to_rig();
  return fd >= 0 && request(fd, OPEN, bus, NULL, 0, NULL, 0) ? close_and_fail(fd, errno) : fd;
}

#define DEFINE_OPEN(name)                      \
  int name(const char *path, int flags, ...) { \
    va_list rest;                              \
    va_start(rest, flags);                     \
    int fd = open_path(path, flags, rest);     \
    va_end(rest);                              \
    return fd;                                 \
  }
DEFINE_OPEN(open)
DEFINE_OPEN(open64)

// Node lists a folder with this call.
int scandir64(const char *path, struct dirent64 ***list, int (*keep)(const struct dirent64 *),
              int (*compare)(const struct dirent64 **, const struct dirent64 **)) {
  int count = REAL(scandir64)(path, list, keep, compare);
  int fd = count >= 0 && strcmp(path, "/dev") == 0 ? connect_to_rig() : -1;
  if (fd < 0) return count;
  uint8_t is_present[MAX_BUSES] = {0};
  request(fd, LIST, 0, NULL, 0, is_present, MAX_BUSES);
  close(fd);
  int kept = 0;
  for (int i = 0; i < count; i++) {
    if (strncmp((*list)[i]->d_name, "i2c-", 4)) (*list)[kept++] = (*list)[i];
    else free((*list)[i]);
  }
  *list = realloc(*list, (kept + MAX_BUSES) * sizeof **list);
  for (int bus = 0; bus < MAX_BUSES; bus++) {
    if (!is_present[bus]) continue;
    struct dirent64 *entry = (*list)[kept++] = calloc(1, sizeof *entry);
    entry->d_type = DT_CHR;
    sprintf(entry->d_name, "i2c-%d", bus);
  }
  return kept;
}

// `needs` is the I2C_FUNC bit that the adapter must have.
static int transfer(int fd, int needs, const void *out, size_t out_length, void *in, size_t in_length) {
  return request(fd, TRANSFER, needs, out, out_length, in, in_length);
}

static int register_transfer(int fd, struct i2c_smbus_ioctl_data *call, int to_read, int to_write, void *data,
                             size_t length) {
  if (length > I2C_SMBUS_BLOCK_MAX) return fail(EINVAL);
  if (call->read_write == I2C_SMBUS_READ) return transfer(fd, to_read, &call->command, 1, data, length);
  uint8_t bytes[1 + I2C_SMBUS_BLOCK_MAX] = {call->command};
  memcpy(bytes + 1, data, length);
  return transfer(fd, to_write, bytes, 1 + length, NULL, 0);
}

static int smbus(int fd, struct i2c_smbus_ioctl_data *call) {
  union i2c_smbus_data *data = call->data;
  int is_read = call->read_write == I2C_SMBUS_READ;
  switch (call->size) {
    case I2C_SMBUS_QUICK:
      return transfer(fd, I2C_FUNC_SMBUS_QUICK, NULL, 0, NULL, 0);
    case I2C_SMBUS_BYTE:
      return is_read ? transfer(fd, I2C_FUNC_SMBUS_READ_BYTE, NULL, 0, data, 1)
                     : transfer(fd, I2C_FUNC_SMBUS_WRITE_BYTE, &call->command, 1, NULL, 0);
    case I2C_SMBUS_BYTE_DATA:
      return register_transfer(fd, call, I2C_FUNC_SMBUS_READ_BYTE_DATA, I2C_FUNC_SMBUS_WRITE_BYTE_DATA, data, 1);
    case I2C_SMBUS_WORD_DATA:
      return register_transfer(fd, call, I2C_FUNC_SMBUS_READ_WORD_DATA, I2C_FUNC_SMBUS_WRITE_WORD_DATA, data, 2);
    case I2C_SMBUS_I2C_BLOCK_BROKEN:
    case I2C_SMBUS_I2C_BLOCK_DATA:
      if (is_read && call->size == I2C_SMBUS_I2C_BLOCK_BROKEN) data->block[0] = I2C_SMBUS_BLOCK_MAX;
      return register_transfer(fd, call, I2C_FUNC_SMBUS_READ_I2C_BLOCK, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK,
                               data->block + 1, data->block[0]);
    default:
      return fail(EOPNOTSUPP);
  }
}

int ioctl(int fd, unsigned long operation, ...) {
  va_list rest;
  va_start(rest, operation);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  if (!is_bus(fd)) return REAL(ioctl)(fd, operation, argument);
  switch (operation) {
    case I2C_SLAVE:
      return request(fd, SELECT, (intptr_t)argument, NULL, 0, NULL, 0);
    case I2C_FUNCS:
      *(unsigned long *)argument = 0;
      return request(fd, FUNCTIONS, 0, NULL, 0, argument, 4);
    case I2C_SMBUS:
      return smbus(fd, argument);
    default:
      return fail(ENOTTY);
  }
}

static ssize_t read_bus(int fd, void *bytes, size_t length) {
  return transfer(fd, I2C_FUNC_I2C, NULL, 0, bytes, length) ? -1 : (ssize_t)length;
}

static ssize_t write_bus(int fd, const void *bytes, size_t length) {
  return transfer(fd, I2C_FUNC_I2C, bytes, length, NULL, 0) ? -1 : (ssize_t)length;
}

ssize_t read(int fd, void *bytes, size_t length) {
  return is_bus(fd) ? read_bus(fd, bytes, length) : REAL(read)(fd, bytes, length);
}

ssize_t pread64(int fd, void *bytes, size_t length, off64_t offset) {
  return is_bus(fd) ? read_bus(fd, bytes, length) : REAL(pread64)(fd, bytes, length, offset);
}

ssize_t write(int fd, const void *bytes, size_t length) {
  return is_bus(fd) ? write_bus(fd, bytes, length) : REAL(write)(fd, bytes, length);
}

ssize_t pwrite64(int fd, const void *bytes, size_t length, off64_t offset) {
  return is_bus(fd) ? write_bus(fd, bytes, length) : REAL(pwrite64)(fd, bytes, length, offset);
}
