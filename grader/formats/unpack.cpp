#include "formats/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"
#include "os/utf8_locale.h"

namespace grader::formats {
namespace {

constexpr std::size_t most_entries = 200'000;
constexpr std::size_t deepest = 64;
constexpr Bytes largest_content = gib(64);
/// Beyond this allowance, the content may be `largest_ratio` times as large as the archive.
constexpr Bytes allowance = mib(512);
constexpr std::uint64_t largest_ratio = 200;
constexpr std::size_t block_size = std::size_t{256} * 1024;

class ZipReader {
public:
    explicit ZipReader(const fs::path& path) : path_(path), handle_(archive_read_new(), archive_read_free) {
        archive_read_support_format_zip_seekable(handle_.get());
        if (archive_read_open_filename(handle_.get(), path.c_str(), block_size) != ARCHIVE_OK) damaged();
    }

    bool next() {
        const int status = archive_read_next_header(handle_.get(), &entry_);
        if (status == ARCHIVE_EOF) return false;
        if (status < ARCHIVE_WARN || archive_entry_pathname(entry_) == nullptr) damaged();
        if (archive_entry_is_encrypted(entry_) != 0) refuse("it is encrypted", "pack it without a password");
        return true;
    }

    /// Relative, and free of "..".
    [[nodiscard]] fs::path name() const {
        const std::string written = os::replace_all(archive_entry_pathname(entry_), "\\", "/");
        const std::vector<std::string> parts = os::split(written, "/");
        if (written.starts_with('/') || std::ranges::count(parts, "..") > 0) {
            refuse("the entry '" + os::excerpt(written, 200) + "' leads out of the package",
                   "pack it again from within the package's folder");
        }
        if (parts.size() > deepest)
            refuse(fmt::format("its folders nest deeper than {} levels", deepest), "remove those folders");
        return fs::path(os::join(parts, "/")).lexically_normal();
    }

    [[nodiscard]] Bytes size() const { return Bytes(static_cast<std::uint64_t>(archive_entry_size(entry_))); }
    [[nodiscard]] bool is_folder() const { return archive_entry_filetype(entry_) == AE_IFDIR; }
    /// Null for anything but a link.
    [[nodiscard]] const char* link_target() const { return archive_entry_symlink(entry_); }

    void write_to(const fs::path& file) {
        const os::Descriptor target = os::Descriptor::open_to_write(file);
        Bytes written;
        while (const la_ssize_t count = archive_read_data(handle_.get(), block_.data(), block_.size())) {
            if (count < 0) damaged();
            written += Bytes(static_cast<std::uint64_t>(count));
            if (written > size())
                refuse("'" + name().string() + "' is larger than the archive says", "pack it again");
            target.write_all({block_.data(), static_cast<std::size_t>(count)});
        }
        if ((archive_entry_perm(entry_) & S_IXUSR) != 0)
            fs::permissions(file, fs::perms::owner_exec, fs::perm_options::add);
    }

    [[noreturn]] void refuse(const std::string& cause, const std::string& fix) const {
        throw InputError(path_, 0, "the archive is refused: " + cause, fix);
    }

private:
    [[noreturn]] void damaged() const {
        const char* cause = archive_error_string(handle_.get());
        throw InputError(path_, 0,
                         "the archive is damaged: " +
                             os::excerpt(os::trim(cause != nullptr ? cause : "it ends early"), 200),
                         "download or pack it again");
    }

    fs::path path_;
    std::unique_ptr<archive, int (*)(archive*)> handle_;
    archive_entry* entry_ = nullptr;
    std::vector<char> block_ = std::vector<char>(block_size);
};

/// From the archive's directory alone, so that a bomb is refused before a byte is written.
void check_limits(const fs::path& archive, const fs::path& folder, Bytes received) {
    const Bytes limit = std::min(largest_content, allowance + Bytes(received.count() * largest_ratio));
    const std::string fix = "if you trust it, unpack it yourself and name the folder";
    ZipReader reader(archive);
    Bytes total;
    for (std::size_t count = 1; reader.next(); ++count) {
        static_cast<void>(reader.name());
        if (count > most_entries)
            reader.refuse(fmt::format("it has more than {} entries", most_entries), fix);
        if (reader.size() > limit - total) {
            reader.refuse(fmt::format("it unpacks to more than {}, the limit for an archive of {}",
                                      to_string(limit), to_string(received)),
                          fix);
        }
        total += reader.size();
    }
    if (total > Bytes(fs::space(folder).available)) {
        reader.refuse("there is no room for its " + to_string(total) + " among the temporary files",
                      "set TMPDIR to a folder on a larger disk");
    }
}

void extract(ZipReader& reader, const fs::path& folder) {
    std::vector<std::pair<fs::path, fs::path>> links;
    while (reader.next()) {
        const fs::path name = reader.name();
        if (name.empty() || *name.begin() == "__MACOSX") continue;
        const fs::path path = folder / name;
        fs::create_directories(reader.is_folder() ? path : path.parent_path());
        if (reader.is_folder()) continue;
        if (fs::exists(path)) reader.refuse("it holds '" + name.string() + "' twice", "pack it again");
        if (reader.link_target() != nullptr) {
            links.emplace_back(name, reader.link_target());
        } else {
            reader.write_to(path);
        }
    }
    // Links come last, so that nothing is ever written through one.
    for (const auto& [name, target] : links) fs::create_symlink(target, folder / name);
    for (const auto& [name, target] : links) {
        const fs::path named = (folder / name).parent_path() / target;
        if (!os::is_within(named, folder) || !os::stays_within(folder / name, folder)) {
            reader.refuse("the link '" + name.string() + "' leads out of the package",
                          "replace it with a copy of what it points to");
        }
    }
}

}  // namespace

bool is_zip(const fs::path& file) {
    if (!fs::is_regular_file(file)) return false;
    const std::string start = os::read_file(file, Bytes(4));
    return start == "PK\3\4" || start == "PK\5\6";
}

void unpack_zip(const fs::path& archive, const fs::path& folder, Bytes received) {
    const os::Utf8Locale locale;
    fs::create_directories(folder);
    check_limits(archive, folder, received);
    ZipReader reader(archive);
    try {
        extract(reader, folder);
    } catch (const fs::filesystem_error& error) {
        reader.refuse("one of its entries cannot be unpacked: " + error.code().message(),
                      "remove entries whose names clash or are too long, and links that form a loop");
    }
}

}  // namespace grader::formats
