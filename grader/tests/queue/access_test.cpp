// Credentials and TLS.

#include <fmt/core.h>

#include <csignal>

#include "credentials.h"
#include "fixture.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const std::string password = "hush,hush@7";
const std::string encoded_password = "hush%2Chush%407";

class Password : public QueueTest {
protected:
    Password() : QueueTest({"-js", "--user", "jury", "--pass", password}) {}

    [[nodiscard]] std::string url_with(const std::string& secret) const {
        return "nats://jury:" + secret + "@" + server.address();
    }
};

TEST_F(Password, WrongOrMissingCredentialsAreRefusedWithoutBeingShown) {
    for (const std::string& url : {url_with("hush-wrong"), server.url()}) {
        for (const Words& command : {Words{"grade", "good.c"}, Words{"worker"}}) {
            const os::Finished finished = folder.grader(command + Words{"--queue", url});
            EXPECT_EQ(finished.status, 2);
            EXPECT_THAT(finished.errors, HasSubstr(server.url() + " refused the credentials"));
            EXPECT_THAT(finished.errors + finished.output, Not(HasSubstr("hush")));
        }
    }
}

TEST_F(Password, TheSecretReachesNoLogMessageOrSubmission) {
    const fs::path secret = folder.write("secret", "\xEF\xBB\xBFjury:" + password + "\r\n");
    access = {"--queue", url_with(encoded_password)};
    const queue::Connection listener(queue::parse_endpoint(access.back()), "test");
    const queue::Subscription traffic = listener.subscribe("grader.>");
    Background& worker =
        start_worker("one", {}, {"GRADER_QUEUE=" + access.back(), "GRADER_QUEUE_SECRET=" + secret.string()});
    // It prints all that it can learn as one token, which the verdict's message would quote.
    folder.write("curious.c",
                 fmt::format("#define SECRET \"{}\"\n#define WORKER \"{}\"\n", secret.string(), worker.id()) +
                     R"(#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
int main(void) {
    struct stat status;
    for (char **entry = environ; *entry; ++entry) if (strstr(*entry, "GRADER_QUEUE")) printf("environment");
    for (int number = 0; number < 1024; ++number)
        if (fstat(number, &status) == 0 && S_ISSOCK(status.st_mode)) printf("socket");
    if (fopen(SECRET, "r")) printf("file");
    if (fopen("/proc/" WORKER "/cmdline", "r") || fopen("/proc/" WORKER "/environ", "r")) printf("process");
    puts("nothing-more");
})");
    const os::Finished by_url = run_client({"curious.c"});
    EXPECT_THAT(by_url.output, HasSubstr("'nothing-more'"));
    access = {"--queue", server.url(), "--queue-secret", secret};
    const os::Finished by_file = run_client({"good.c"});
    EXPECT_EQ(by_file.status, 0) << by_file.errors;

    std::string messages;
    while (const std::optional<queue::Message> message = traffic.next(std::chrono::milliseconds(50)))
        messages += message->subject + message->body;
    EXPECT_THAT(messages, HasSubstr("grader.v1.results."));
    server.kill();
    worker.await("trying again");
    EXPECT_THAT(messages + worker.output() + worker.errors() + by_url.output + by_url.errors + by_file.errors,
                Not(HasSubstr("hush")));
}

TEST_F(Password, ASecretThatSubmissionsCouldReadIsRefused) {
    const fs::path secret = folder.write("toolchain/secret", "jury:" + password);
    const fs::path languages =
        folder.write("languages.yaml", fmt::format("c: {{reads: ['{}']}}\n", secret.parent_path().string()));
    fs::create_symlink(secret, folder / "link");
    const os::Finished finished = folder.grader(
        Words{"worker", "-l", "c", "--languages", languages, "--queue-secret", "link"} + access);
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.errors, HasSubstr("which submissions can read"));
}

class Token : public QueueTest {
protected:
    Token() : QueueTest({"-js", "--auth", "hush"}) {}
};

TEST_F(Token, IsTakenFromTheUrlOrAFile) {
    start_worker("one", {"--queue-secret", folder.write("token", "hush\n")});
    access = {"--queue", "nats://hush@" + server.address()};
    EXPECT_EQ(grade({"good.c"}).at(0)["verdict"].text(), "AC");
}

struct Keys {
    Credentials credentials = make_credentials();
    Folder keys;
};

class CredentialsFile : protected Keys, public QueueTest {
protected:
    CredentialsFile() : QueueTest({"-js", "-c", keys.write("server.conf", credentials.server_settings)}) {}
};

TEST_F(CredentialsFile, LetsItsUserInAndNobodyWithAnotherKey) {
    access = {"--queue", server.url(), "--queue-credentials", keys.write("user.creds", credentials.user)};
    start_worker("one");
    EXPECT_EQ(grade({"good.c"}).at(0)["verdict"].text(), "AC");
    access.back() = keys.write("impostor.creds", credentials.impostor);
    const os::Finished refused = run_client({"good.c"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.errors, HasSubstr("refused the credentials"));
}

/// Self-signed, so each is its own authority.
struct Certificates {
    Certificates() {
        for (const std::string name : {"server", "client", "stranger"}) {
            const std::string host = name == "stranger" ? "DNS:elsewhere.invalid" : "IP:127.0.0.1";
            const os::Finished made = os::run_command(
                {.arguments = os::split(fmt::format(
                     "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 "
                     "-subj /CN={0} -addext subjectAltName={1} -keyout {0}.key -out {0}.pem",
                     name, host)),
                 .folder = keys.path()});
            if (made.status != 0) throw std::runtime_error(made.errors);
        }
    }

    [[nodiscard]] Words server_arguments(const std::string& name) const {
        return {"-js",      "--tlsverify",          "--tlscert",   keys / (name + ".pem"),
                "--tlskey", keys / (name + ".key"), "--tlscacert", keys / "client.pem"};
    }

    [[nodiscard]] Words client_arguments(const NatsServer& server, const std::string& trusted) const {
        return {"--queue",      "tls://" + server.address(), "--queue-ca",  keys / (trusted + ".pem"),
                "--queue-cert", keys / "client.pem",         "--queue-key", keys / "client.key"};
    }

    Folder keys;
};

class Tls : protected Certificates, public QueueTest {
protected:
    Tls() : QueueTest(server_arguments("server")) {}

    void expect_refusal(const Words& arguments) {
        const os::Finished finished =
            folder.grader(Words{"grade", "good.c", "--queue-wait", "1ms"} + arguments);
        EXPECT_EQ(finished.status, 2) << finished.errors;
        EXPECT_THAT(finished.errors, HasSubstr("no trusted TLS connection"));
    }
};

TEST_F(Tls, GradesWithCertificatesOnBothSides) {
    access = client_arguments(server, "server");
    start_worker("one");
    EXPECT_EQ(grade({"good.c"}).at(0)["verdict"].text(), "AC");
}

TEST_F(Tls, RefusesAServerThatIsUntrustedMisnamedOrPlain) {
    expect_refusal(client_arguments(server, "stranger"));
    expect_refusal({"--queue", server.url()});
    const NatsServer misnamed(server_arguments("stranger"));
    expect_refusal(client_arguments(misnamed, "stranger"));
    const NatsServer plain;
    expect_refusal({"--queue", "tls://" + plain.address()});
}

}  // namespace
}  // namespace grader::testing
