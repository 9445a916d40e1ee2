using DistributedMapf.Silo;

namespace DistributedMapf.Cluster.Tests;

public sealed class SettingsTests : IDisposable
{
    private readonly Scratch files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public void Flags_override_the_environment_which_overrides_the_file()
    {
        var file = files.Write("silo.json", """{"port": 1001, "gatewayPort": 1002, "httpPort": 1003, "certificate": "tls/a.pem", "retryTimeoutSeconds": 7}""");
        var reader = new SettingsReader(file, name => name is "DMAPF_GATEWAY_PORT" or "DMAPF_HTTP_PORT" ? "2000" : null);

        reader.Set("httpPort", "3000", "--http-port");

        Assert.Equal((1001, 2000, 3000), (reader.Settings.Port, reader.Settings.GatewayPort, reader.Settings.HttpPort));
        Assert.Equal((files["tls/a.pem"], TimeSpan.FromSeconds(7)), (reader.Settings.Connection.Certificate, reader.Settings.Connection.RetryTimeout));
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
    [InlineData("\"httpPort\": 8080, \"address\": \"192.0.2.1\", \"allowInsecure\": true", "httpPort is open on 192.0.2.1, beyond loopback, where anybody")]
    [InlineData("\"httpPort\": 8080, \"address\": \"192.0.2.1\", \"certificate\": \"a.pem\", \"token\": \"hunter2\"", "httpPort is open on 192.0.2.1, beyond loopback, where the token")]
    [InlineData("\"redisTls\": \"hunter2\"", "redisTls must be true or false")]
    public void A_wrong_setting_is_refused_at_its_line_without_repeating_a_secret(string setting, string cause)
    {
        var file = files.Write("silo.json", $"{{\n// a comment\n{setting}\n}}");

        var fault = Assert.Throws<InputException>(() => SettingsCheck.Check(new(file, _ => null)));

        Assert.Equal((file, 3), (fault.File, fault.Line));
        Assert.StartsWith(cause, fault.Cause, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{}", "127.0.0.1")]
    [InlineData("""{"address": "192.0.2.1", "allowInsecure": true}""", "192.0.2.1")]
    [InlineData("""{"address": "192.0.2.1", "certificate": "silo.pem"}""", "192.0.2.1")]
    public void A_silo_keeps_to_loopback_unless_it_has_a_certificate_or_leave(string settings, string address) =>
        Assert.Equal(address, SettingsCheck.Check(new(files.Write("silo.json", settings), _ => null)).ToString());

    [Fact]
    public void A_certificate_needs_its_authority_and_must_be_one()
    {
        var text = files.Write("notes.pem", "not a certificate");

        Assert.Contains("needs both", Assert.Throws<InputException>(() => ClusterTls.Load(new() { Certificate = text })).Message, StringComparison.Ordinal);
        Assert.Equal(text, Assert.Throws<InputException>(() => ClusterTls.Load(new() { Certificate = text, CertificateAuthority = text })).File);
    }

    [Fact]
    public void The_manual_names_every_setting()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/cluster.md"));

        Assert.All(new SettingsReader(null, _ => null).Names, name => Assert.Contains($"`{name}`", manual, StringComparison.Ordinal));
    }
}
