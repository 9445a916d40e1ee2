namespace DistributedMapf.Cluster.Tests;

[Trait("Needs", "Processes")]
public sealed class RedisConnectorTests : IDisposable
{
    private readonly LocalCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Theory]
    [InlineData(null, null, "it asks for a password")]
    [InlineData(null, "wrong", "it refused the user or password")]
    [InlineData("stranger", "right", "it refused the user or password")]
    public async Task Refused_credentials_are_told_from_other_failures(string? user, string? password, string cause)
    {
        cluster.RedisArguments = ["--requirepass", "right"];
        await cluster.StartRedisAsync();

        Assert.Equal(cause, await CauseAsync(new() { RedisUser = user, RedisPassword = password }));
    }

    [Fact]
    public async Task A_certificate_from_another_authority_is_a_failed_handshake_and_not_a_wrong_password()
    {
        foreach (var folder in new[] { "tls", "strangers" })
            (await Child.RunAsync(Repository.PathOf("scripts/certificates.sh"), [cluster.Files[folder]])).Expect(0);
        cluster.RedisArguments =
        [
            "--port", "0", "--tls-port", "0", "--tls-auth-clients", "no",
            "--tls-cert-file", cluster.Files["tls/redis.pem"], "--tls-key-file", cluster.Files["tls/redis.key"],
        ];
        await cluster.StartRedisAsync();

        var cause = await CauseAsync(new() { RedisTls = true, RedisAuthority = cluster.Files["strangers/ca.pem"] });

        Assert.StartsWith("the TLS handshake failed", cause, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_redis_that_is_not_running_does_not_answer() =>
        Assert.StartsWith("it does not answer", await CauseAsync(new()), StringComparison.Ordinal);

    private async Task<string> CauseAsync(MapfClientOptions options)
    {
        options.Redis = cluster.RedisAddress;
        var failure = await Assert.ThrowsAsync<ClusterUnavailableException>(() =>
            RedisConnector.ConnectAsync(options, tls: null, Patient.Configure, CancellationToken.None));
        return failure.Message[$"cannot use Redis at {cluster.RedisAddress}: ".Length..];
    }
}
