namespace DistributedMapf;

/// <summary>Sizes past which input is refused before memory is taken for it. docs/formats.md states them.</summary>
internal static class Limits
{
    public const int MapCells = 1 << 24;
    public const int Agents = 1_000_000;
    public const long FileBytes = 1L << 30;
    public const double Coordinate = 1e7;
    public const double GridRadius = 32;

    /// <summary>The range of a radius or a wait.</summary>
    public const double ShortestLength = 1e-3, LongestLength = 1e6;
}
