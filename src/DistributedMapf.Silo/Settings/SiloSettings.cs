using DistributedMapf.Client;
using DistributedMapf.Grains;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Silo;

/// <summary>Everything that an operator can set. docs/cluster.md describes each setting.</summary>
internal sealed class SiloSettings : JobSettings
{
    /// <summary>The settings that a silo shares with its clients.</summary>
    public MapfClientOptions Connection { get; } = new();

    /// <summary>Where the silo listens, and how others reach it: an IP address, or <c>auto</c> for that of this host's name.</summary>
    public string Address { get; set; } = "127.0.0.1";

    public int Port { get; set; } = 11111;

    public int GatewayPort { get; set; } = 30000;

    /// <summary>Null for no HTTP.</summary>
    public int? HttpPort { get; set; }

    /// <summary>The bearer token that HTTP asks for; null for none, which only loopback allows.</summary>
    public string? Token { get; set; }

    /// <summary>A PEM file with the certificate for HTTPS; null for plain HTTP.</summary>
    public string? HttpCertificate { get; set; }

    /// <summary>A PEM file with its private key; null if <see cref="HttpCertificate"/> holds it too.</summary>
    public string? HttpCertificateKey { get; set; }

    /// <summary>The requests that one address may make of this silo.</summary>
    public int HttpRequestsPerSecond { get; set; } = 20_000;

    /// <summary>The jobs and executions that one address may submit to this silo.</summary>
    public int HttpSubmissionsPerSecond { get; set; } = 100;

    /// <summary>Whether the silo may listen beyond loopback without TLS.</summary>
    public bool AllowInsecure { get; set; }

    /// <summary>How long a shutdown may take.</summary>
    public double DrainSeconds { get; set; } = 25;

    /// <summary>Where to send metrics and traces by OTLP over HTTP; null to go by OpenTelemetry's own variables.</summary>
    public string? OtlpEndpoint { get; set; }

    public LogLevel LogLevel { get; set; } = LogLevel.Information;
}
