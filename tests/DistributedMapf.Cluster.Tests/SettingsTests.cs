using DistributedMapf.Silo;

namespace DistributedMapf.Cluster.Tests;

public sealed class SettingsTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public void Flags_override_the_environment_which_overrides_the_file()
    {
        var file = files.Write(
            "silo.json",
            """
            {"port": 1001, "gatewayPort": 1002, "httpPort": 1003, "certificate": "tls/a.pem", "retryTimeoutSeconds": 7}
            """);

        var reader = new SettingsReader(
            file,
            name => name is "DMAPF_GATEWAY_PORT" or "DMAPF_HTTP_PORT" ? "2000" : null,
            [new("httpPort", "3000", "--http-port")]);

        Assert.Equal((1001, 2000, 3000), (reader.Settings.Port, reader.Settings.GatewayPort, reader.Settings.HttpPort));
        Assert.Equal(
            (files["tls/a.pem"], TimeSpan.FromSeconds(7)),
            (reader.Settings.Connection.Certificate, reader.Settings.Connection.RetryTimeout));
    }

    [Theory]
    [InlineData("\"port\": \"high\"", "port must be a whole number")]
    [InlineData("\"port\": [1]", "port must be one value")]
    [InlineData("\"port\" 1", "this is not valid JSON")]
    [InlineData("\"gatewayPort\": 11111", "gatewayPort must differ from port")]
    [InlineData("\"checkpointSeconds\": \"NaN\"", "checkpointSeconds must be 0.1 to")]
    [InlineData("\"maxRequestMegabytes\": 500", "maxRequestMegabytes must be 1 to 96")]
    [InlineData("\"logLevel\": \"loud\"", "logLevel must be one of trace")]
    [InlineData("\"logLevel\": \"debug, information\"", "logLevel must be one of trace")]
    [InlineData("\"retryTimeoutSeconds\": \"1,5\"", "retryTimeoutSeconds must be a number")]
    [InlineData("\"address\": \"0.0.0.0\"", "address must be the one IP address")]
    [InlineData("\"address\": \"192.0.2.1\"", "address 192.0.2.1 is beyond loopback")]
    [InlineData("\"redis\": \"host:6379,password=hunter2\"", "redis must be HOST:PORT")]
    [InlineData("\"token\": \"hunter2 hunter2\"", "token must be printable")]
    [InlineData(
        "\"httpPort\": 8080, \"address\": \"192.0.2.1\", \"allowInsecure\": true",
        "httpPort is open on 192.0.2.1, beyond loopback, where anybody")]
    [InlineData(
        "\"httpPort\": 8080, \"address\": \"192.0.2.1\", \"certificate\": \"a.pem\", \"token\": \"hunter2\"",
        "httpPort is open on 192.0.2.1, beyond loopback, where the token")]
    [InlineData("\"redisTls\": \"hunter2\"", "redisTls must be true or false")]
    public void A_wrong_setting_is_refused_at_its_line_without_repeating_a_secret(string setting, string cause)
    {
        var file = files.Write("silo.json", $"{{\n// a comment\n{setting}\n}}");

        var fault = Assert.Throws<InputException>(() => new SettingsReader(file, _ => null).Validate());

        Assert.Equal((file, 3), (fault.File, fault.Line));
        Assert.StartsWith(cause, fault.Cause, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"port\": \"high\"", "port must be a whole number")]
    [InlineData("\"PORT\": \"high\"", "port must be a whole number")]
    [InlineData("\"GatewayPort\": 0", "gatewayPort must be 1 to 65535, not 0")]
    [InlineData("\"port\": [1]", "port must be one value")]
    [InlineData("\"port\" 1", "this is not valid JSON; look for a missing comma, quote or brace")]
    [InlineData("\"port\": \"\"", "port must be a whole number")]
    [InlineData("\"httpPort\": \"\"", "httpPort must be a whole number")]
    [InlineData("\"port\": 1.5", "port must be a whole number")]
    [InlineData("\"port\": true", "port must be a whole number")]
    [InlineData("\"port\": \"0x0\"", "port must be 1 to 65535, not 0")]
    [InlineData("\"port\": null, \"workers\": 0", "workers must be 1 to 4096, not 0")]
    [InlineData("\"workers\": 1, \"workers\": 0", "workers must be 1 to 4096, not 0")]
    [InlineData("\"gatewayPort\": 11111", "gatewayPort must differ from port")]
    [InlineData("\"httpPort\": 30000", "httpPort must differ from port and gatewayPort")]
    [InlineData("\"checkpointSeconds\": \"NaN\"", "checkpointSeconds must be 0.1 to 2592000, not NaN")]
    [InlineData("\"maxRequestMegabytes\": 500", "maxRequestMegabytes must be 1 to 96, not 500")]
    [InlineData("\"retentionSeconds\": 0", "retentionSeconds must be 1 to 311040000, not 0")]
    [InlineData(
        "\"memoryMegabytes\": 100, \"jobMemoryMegabytes\": 101",
        "jobMemoryMegabytes must be 1 to 100, not 101")]
    [InlineData("\"drainSeconds\": 3601", "drainSeconds must be 1 to 3600, not 3601")]
    [InlineData(
        "\"logLevel\": \"loud\"",
        "logLevel must be one of trace, debug, information, warning, error, critical, none")]
    [InlineData("\"logLevel\": 9", "logLevel must be one of trace, debug, information, warning, error, critical, none")]
    [InlineData(
        "\"logLevel\": \"debug, information\"",
        "logLevel must be one of trace, debug, information, warning, error, critical, none")]
    [InlineData("\"retryTimeoutSeconds\": \"1,5\"", "retryTimeoutSeconds must be a number")]
    [InlineData("\"retryTimeoutSeconds\": 1e300", "retryTimeoutSeconds must be a number")]
    [InlineData(
        "\"address\": \"0.0.0.0\"",
        "address must be the one IP address at which others reach this silo, or auto")]
    [InlineData("\"address\": \"\"", "address must be the one IP address at which others reach this silo, or auto")]
    [InlineData("\"clusterName\": \"\"", "clusterName must be 1 to 64 letters, digits, dots, dashes and underscores")]
    [InlineData("\"token\": \"\"", "token must be printable ASCII with no spaces")]
    [InlineData("\"redis\": \"\"", "redis must be HOST:PORT and nothing else, as in 127.0.0.1:6379")]
    [InlineData(
        "\"redis\": \"host:6379,password=hunter2\"",
        "redis must be HOST:PORT and nothing else, as in 127.0.0.1:6379")]
    [InlineData(
        "\"otlpEndpoint\": \"ftp://x\"",
        "otlpEndpoint must be an http or https address, as in http://127.0.0.1:4318")]
    [InlineData("\"httpCertificateKey\": \"k\"", "httpCertificateKey needs httpCertificate too")]
    [InlineData("\"redisTls\": \"hunter2\"", "redisTls must be true or false")]
    [InlineData("\"port\": 1} {", "this is not valid JSON; look for a missing comma, quote or brace")]
    public void The_words_of_an_error_stay_as_they_are(string setting, string cause)
    {
        var file = files.Write("silo.json", $"{{\n// a comment\n{setting}\n}}");

        var fault = Assert.Throws<InputException>(() => new SettingsReader(file, _ => null).Validate());

        Assert.Equal($"{file}:3: {cause}", fault.Message);
    }

    [Theory]
    [InlineData("prot")]
    [InlineData("retryTimeout")]
    [InlineData("connection")]
    [InlineData("connection:redis")]
    [InlineData("durable")]
    [InlineData("resolvedAddress")]
    public void An_unknown_name_is_refused_with_the_known_ones(string name)
    {
        var file = files.Write("silo.json", $"{{\n\"{name}\": 1}}");

        var fault = Assert.Throws<InputException>(() => new SettingsReader(file, _ => null));

        var start = $"{file}:2: there is no setting '{name}'; the settings are address, allowInsecure, certificate,";
        Assert.StartsWith(start, fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[]", null, null, "FILE:1: the settings must be one JSON object")]
    [InlineData("""{"port": "x", "prot": 1}""", null, null, "FILE:1: port must be a whole number")]
    [InlineData("""{"port": "x"}""", "1", null, "FILE:1: port must be a whole number")]
    [InlineData("""{"port": 0}""", "", null, "FILE:1: port must be 1 to 65535, not 0")]
    [InlineData("""{"port": 5}""", "0", null, "DMAPF_PORT: port must be 1 to 65535, not 0")]
    [InlineData("{}", "x", "1", "DMAPF_PORT: port must be a whole number")]
    [InlineData("{}", "5", "0", "--port: port must be 1 to 65535, not 0")]
    [InlineData("{}", null, "30000", "gatewayPort must differ from port")]
    public void An_error_names_the_layer_that_holds_the_wrong_value(
        string text,
        string? variable,
        string? flag,
        string message)
    {
        var file = files.Write("silo.json", text);
        SettingValue[] overrides = flag is null ? [] : [new("port", flag, "--port")];

        var fault = Assert.Throws<InputException>(
            () => new SettingsReader(file, name => name == "DMAPF_PORT" ? variable : null, overrides).Validate());

        Assert.Equal(message.Replace("FILE", file, StringComparison.Ordinal), fault.Message);
    }

    [Fact]
    public void Each_type_of_value_is_bound_and_one_out_of_range_can_be_overridden()
    {
        var file = files.Write("silo.json", """
            {"WORKERS": 0, "logLevel": "Debug", "allowInsecure": true,
             "checkpointSeconds": 0.5, "jobMemoryMegabytes": 7,
             "redisTls": "true", "redisPassword": "", "redisUser": 12, "connectTimeoutSeconds": 1.5, "port": null,}
            """);

        var settings = new SettingsReader(file, name => name == "DMAPF_WORKERS" ? "3" : null).Validate();

        Assert.Equal((3, "Debug", true), (settings.Workers, $"{settings.LogLevel}", settings.AllowInsecure));
        Assert.Equal((0.5, 7L, 11111), (settings.CheckpointSeconds, settings.JobMemoryMegabytes, settings.Port));
        var connection = settings.Connection;
        Assert.Equal((true, "", "12"), (connection.RedisTls, connection.RedisPassword, connection.RedisUser));
        Assert.Equal(TimeSpan.FromSeconds(1.5), connection.ConnectTimeout);
    }

    [Theory]
    [InlineData("{}", "127.0.0.1")]
    [InlineData("""{"address": "192.0.2.1", "allowInsecure": true}""", "192.0.2.1")]
    [InlineData("""{"address": "192.0.2.1", "certificate": "silo.pem"}""", "192.0.2.1")]
    public void A_silo_keeps_to_loopback_unless_it_has_a_certificate_or_opts_out(string settings, string address) =>
        Assert.Equal(
            address,
            new SettingsReader(files.Write("silo.json", settings), _ => null).Validate().ResolvedAddress?.ToString());

    [Fact]
    public void A_certificate_needs_its_authority_and_must_be_one()
    {
        var text = files.Write("notes.pem", "not a certificate");

        Assert.Contains(
            "needs both",
            Assert.Throws<InputException>(() => ClusterTls.Load(new() { Certificate = text })).Message,
            StringComparison.Ordinal);
        var unreadable = Assert.Throws<InputException>(() =>
            ClusterTls.Load(new() { Certificate = text, CertificateAuthority = text }));
        Assert.Equal(text, unreadable.File);
    }

    [Fact]
    public void The_manual_names_every_setting()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/cluster.md"));

        Assert.All(new SettingsReader(null, _ => null).Names, name =>
            Assert.Contains($"`{name}`", manual, StringComparison.Ordinal));
    }
}
