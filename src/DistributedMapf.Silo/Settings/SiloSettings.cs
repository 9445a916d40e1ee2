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

    /// <summary>Whether the silo may listen beyond loopback without mutual TLS.</summary>
    public bool AllowInsecure { get; set; }

    /// <summary>How long a shutdown may take.</summary>
    public double DrainSeconds { get; set; } = 25;

    /// <summary>Where to send metrics and traces by OTLP over HTTP; null to go by OpenTelemetry's own variables.</summary>
    public string? OtlpEndpoint { get; set; }

    public LogLevel LogLevel { get; set; } = LogLevel.Information;
}
