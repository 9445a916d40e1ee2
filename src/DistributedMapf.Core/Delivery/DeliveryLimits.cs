namespace DistributedMapf;

/// <summary>Sizes past which a site, task table or schedule is refused. docs/delivery.md states them.</summary>
internal static class DeliveryLimits
{
    public const int Nodes = 100_000;
    public const int Edges = 400_000;
    public const int EdgesAtNode = 32;

    /// <summary>Parking nodes and endpoints together.</summary>
    public const int Stations = 4096;
    public const int IdLength = 200;
    public const int Tasks = 1_000_000;
    public const int Agents = 1000;
    public const int Actions = 10_000_000;
    public const int Trials = 10_000;
    public const long InputBytes = 64L << 20;
    public const double Coordinate = 1e6;
    public const double Duration = 1e6;

    /// <summary>The latest moment of a schedule.</summary>
    public const double Time = 1e10;
}
