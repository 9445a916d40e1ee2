using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Hosting;
using Orleans.Connections.Security;
using YamlDotNet.RepresentationModel;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// What docker/ describes, as plain processes: the image's command and settings files, the compose file's Redis, and
/// the script's certificates. Only addresses, ports and the folder /etc/dmapf differ.
/// </summary>
public sealed partial class Deployment : IAsyncLifetime, IDisposable
{
    public const string Password = "correct-horse-battery";
    public const string Token = "staple-of-the-fleet";

    internal LocalCluster Cluster { get; } = new()
    {
        Settings = { ["DMAPF_REDIS_PASSWORD"] = Password, ["DMAPF_TOKEN"] = Token, ["DMAPF_LOG_LEVEL"] = "debug" },
    };

    public static string[] Dockerfile { get; } = File.ReadAllLines(Repository.PathOf("docker/Dockerfile"));

    public static YamlNode Yaml(string file, int document = 0)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(Repository.PathOf($"docker/{file}"))));
        return yaml.Documents[document].RootNode;
    }

    public string[] Words(YamlNode list) => [.. ((YamlSequenceNode)list).Select(word => Local(word.ToString()))];

    public async Task InitializeAsync()
    {
        var copy = Dockerfile.Single(line => line.StartsWith("COPY silo-config", StringComparison.Ordinal));
        foreach (var file in copy.Split(' ')[1..^1])
            File.Copy(Repository.PathOf(file), Cluster.Files[Path.GetFileName(file)]);

        foreach (var folder in new[] { "tls", "strangers" })
            (await Child.RunAsync(Repository.PathOf("scripts/certificates.sh"), [Cluster.Files[folder]])).Expect(0);
        Cluster.RedisArguments = Words(Yaml("compose.yaml")["services"]["redis"]["command"])[1..];
        Cluster.SiloArguments =
        [
            .. JsonSerializer.Deserialize<string[]>(
                Dockerfile.Single(line => line.StartsWith("CMD", StringComparison.Ordinal))[3..])?.Select(Local)
                ?? [],
        ];
        await Cluster.StartRedisAsync();
        await Task.WhenAll(Cluster.StartSiloAsync(0), Cluster.StartSiloAsync(1));
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Cluster.Dispose();

    [GeneratedRegex(@"^\$[({]DMAPF_REDIS_PASSWORD.*")]
    private static partial Regex PasswordVariable();

    private string Local(string word) =>
        PasswordVariable()
            .Replace(word, Password)
            .Replace("/etc/dmapf", Cluster.Files.Folder, StringComparison.Ordinal);
}

[Trait("Needs", "Processes")]
public sealed class DeploymentTests(Deployment deployment) : IClassFixture<Deployment>
{
    private LocalCluster Cluster => deployment.Cluster;

    [Fact]
    public async Task A_client_with_its_certificate_runs_a_job_on_both_silos_and_no_secret_is_logged()
    {
        // A job can end before the second silo has joined it, so a fast machine gets a longer plan.
        var silosAtWork = 1;
        for (var steps = 60; silosAtWork == 1 && steps <= 960; steps *= 2)
        {
            PlanFile.Write(Instances.Roaming(agents: 60, steps, side: 24), Cluster.Files["plan.json"]);
            string[] command =
            [
                "graph",
                Cluster.Files["plan.json"],
                "--json",
                "--config",
                Cluster.Files["client.json"],
            ];

            var built = (await ClientAsync(command, Deployment.Password)).Expect(0);

            silosAtWork = built.Json.GetProperty("work").GetProperty("leases").EnumerateObject().Count();
        }

        Assert.Equal(2, silosAtWork);
        Assert.Contains("dbug:", Cluster.Logs, StringComparison.Ordinal);
        Assert.DoesNotContain(Deployment.Password, Cluster.Logs, StringComparison.Ordinal);
        Assert.DoesNotContain(
            File.ReadAllLines(Cluster.Files["tls/silo.key"])[1], Cluster.Logs, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_python_example_plans_and_drives_a_fleet_over_https_and_only_with_the_token()
    {
        // The copy has a day to plan, so that its plan is optimal on a machine of any speed.
        var example = await File.ReadAllTextAsync(Repository.PathOf("examples/fleet.py"));
        var unhurried = example.Replace("LimitSeconds\": 10}", "LimitSeconds\": 86400}", StringComparison.Ordinal);
        Assert.NotEqual(example, unhurried);
        var script = Cluster.Files.Write("fleet.py", unhurried);

        var driven = (await PythonAsync(Deployment.Token)).Expect(0);
        var refused = (await PythonAsync("")).Expect(1);

        Assert.Matches(
            @"^optimal plan of cost \d+, with [1-9]\d* pairs\ndriving .*\ncompleted: 15 of 15 robots arrived\n$",
            driven.Output);
        Assert.StartsWith("401: send the silo's token", refused.Error, StringComparison.Ordinal);
        Assert.DoesNotContain(Deployment.Token, Cluster.Logs, StringComparison.Ordinal);

        Task<Exit> PythonAsync(string token) => Child.RunAsync(
            "python3",
            ["-I", "-S", script, $"https://{Cluster.HttpOf(0).Authority}", "warehouse.map", "warehouse.scen", "15"],
            [new("DMAPF_TOKEN", token), new("SSL_CERT_FILE", Cluster.Files["tls/ca.pem"])],
            Repository.PathOf("examples"));
    }

    [Theory]
    [InlineData("", "it asks for a password")]
    [InlineData("wrong-horse", "it refused the user or password")]
    public async Task A_missing_or_wrong_redis_password_is_named_and_not_shown(string password, string cause)
    {
        var exit = (await ClientAsync(
            deployment.Words(Deployment.Yaml("compose.yaml")["services"]["client"]["command"]),
            password)).Expect(1);

        Assert.Equal($"dmapf: cannot use Redis at {Cluster.RedisAddress}: {cause}\n", exit.Error);
    }

    [Fact]
    public Task A_client_with_no_certificate_is_refused() =>
        ConnectionFailure.AssertAsync(new() { Gateway = Cluster.GatewayOf(0) }, "this client has no certificate");

    [Theory]
    [InlineData("tls", true)]
    [InlineData("strangers", false)]
    [InlineData(null, false)]
    public async Task A_client_that_speaks_tls_gets_in_only_with_a_certificate_from_the_clusters_authority(
        string? folder,
        bool admitted)
    {
        var own = folder is null ? null : ClusterTls.Load(new()
        {
            Certificate = Cluster.Files[$"{folder}/client.pem"],
            CertificateKey = Cluster.Files[$"{folder}/client.key"],
            CertificateAuthority = Cluster.Files[$"{folder}/ca.pem"],
        });
        using var host = QuietHost.CreateBuilder().UseOrleansClient(Configure).Build();

        Assert.Equal(admitted, await Record.ExceptionAsync(() => host.StartAsync()) is null);

        void Configure(IClientBuilder client) => client
            .Configure<Orleans.Configuration.ClusterOptions>(cluster =>
            {
                cluster.ClusterId = "dmapf";
                cluster.ServiceId = "dmapf";
            })
            .Configure<Orleans.Configuration.ConnectionOptions>(connection =>
                connection.OpenConnectionTimeout = Eventually.Deadline)
            .UseStaticClustering(System.Net.IPEndPoint.Parse(Cluster.GatewayOf(0)))
            .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
            .UseTls(tls =>
            {
                tls.HandshakeTimeout = Eventually.Deadline;
                tls.LocalCertificate = own?.Certificate;
                tls.ClientCertificateMode = RemoteCertificateMode.AllowCertificate;
                tls.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "dmapf";
                tls.AllowAnyRemoteCertificate();
            });
    }

    [Fact]
    public async Task The_kubernetes_manifests_run_the_same_redis_and_probe_routes_that_answer()
    {
        var redis = Deployment.Yaml("kubernetes/redis.yaml", 1)["spec"]["template"]["spec"]["containers"][0];
        var silo = Deployment.Yaml("kubernetes/silos.yaml")["spec"]["template"]["spec"]["containers"][0];
        var settings = new Silo.SettingsReader(Cluster.Files["production.json"], _ => null);
        using var http = new HttpClient(new SocketsHttpHandler
        {
            UseProxy = false,
            SslOptions = { CertificateChainPolicy = ClusterTls.TrustOnly(Cluster.Files["tls/ca.pem"]) },
        });
        http.Timeout = Eventually.Deadline;

        Assert.Equal(Cluster.RedisArguments, deployment.Words(redis["args"])[1..]);
        Assert.Contains(
            "--appendonly yes --appendfsync always",
            string.Join(' ', Cluster.RedisArguments),
            StringComparison.Ordinal);
        Assert.Equal(
            $"{settings.Settings.Port} {settings.Settings.GatewayPort} {settings.Settings.HttpPort}",
            string.Join(' ', ((YamlSequenceNode)silo["ports"]).Select(port => port["containerPort"])));
        Assert.All((YamlSequenceNode)silo["env"], variable =>
            Assert.Contains(variable["name"].ToString(), settings.Names.Select(Silo.SettingsReader.VariableOf)));
        foreach (var probe in new[] { "startupProbe", "livenessProbe", "readinessProbe" })
        {
            (await http.GetAsync(
                $"{silo[probe]["httpGet"]["scheme"]}://{Cluster.HttpOf(1).Authority}{silo[probe]["httpGet"]["path"]}"))
                    .EnsureSuccessStatusCode();
        }
    }

    [Fact]
    public void Kubernetes_leaves_a_silo_time_to_drain_and_redis_room_beyond_its_maxmemory()
    {
        var redis = Deployment.Yaml("kubernetes/redis.yaml", 1)["spec"]["template"]["spec"]["containers"][0];
        var pod = Deployment.Yaml("kubernetes/silos.yaml")["spec"]["template"]["spec"];
        var drain = new Silo.SettingsReader(Cluster.Files["production.json"], _ => null).Settings.DrainSeconds;
        var arguments = deployment.Words(redis["args"]);

        var pause = NumberIn(pod["containers"][0]["lifecycle"]["preStop"]["exec"]["command"][1], unit: "");
        Assert.InRange(pause + drain, drain + 1, NumberIn(pod["terminationGracePeriodSeconds"], unit: "") - 1);
        Assert.Equal(
            2 * NumberIn(arguments[Array.IndexOf(arguments, "--maxmemory") + 1], "gb"),
            NumberIn(redis["resources"]["limits"]["memory"], "Gi"));

        static double NumberIn(object text, string unit) =>
            double.Parse($"{text}".AsSpan().TrimEnd(unit), System.Globalization.CultureInfo.InvariantCulture);
    }

    [Fact]
    public void The_image_is_published_as_the_tested_program_is_and_does_not_run_as_root()
    {
        Assert.Contains("RUN scripts/publish.sh /app", Deployment.Dockerfile);
        Assert.Matches(
            "^USER [1-9][0-9]*$",
            Deployment.Dockerfile.Last(line => line.StartsWith("USER", StringComparison.Ordinal)));
    }

    private Task<Exit> ClientAsync(string[] words, string password) =>
        Child.RunAsync(
            Child.Dmapf,
            words,
            [
                new("DMAPF_REDIS", Cluster.RedisAddress),
                new("DMAPF_REDIS_PASSWORD", password),
                .. Patient.ClientSettings,
            ]);
}
