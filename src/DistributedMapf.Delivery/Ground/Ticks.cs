using DistributedMapf.Work;

namespace DistributedMapf.Delivery;

/// <summary>Times and lengths are whole numbers of ten-millionths, so that sums and comparisons are exact on every machine.</summary>
internal static class Ticks
{
    /// <summary>Later than any plan, with room to add to it.</summary>
    public const long Forever = long.MaxValue / 2;

    private const long PerUnit = 10_000_000;

    public static long Of(double units) => (long)Math.Round(units * PerUnit);

    /// <summary>The nearest tick that does not read as earlier.</summary>
    public static long NotBefore(double units)
    {
        var ticks = Of(units);
        while (ToUnits(ticks) < units)
            ticks++;
        return ticks;
    }

    /// <summary>Whole units stay whole, even where the count of ticks is too large for a double.</summary>
    public static double ToUnits(long ticks) => ticks % PerUnit == 0 ? ticks / PerUnit : (double)ticks / PerUnit;

    /// <summary>Whole units, which are usual, and <see cref="Forever"/> take a byte or two.</summary>
    public static void WriteTicks(this BinaryWriter writer, long ticks) =>
        writer.WriteNumber(ticks == Forever ? -1 : ticks % PerUnit == 0 ? ticks / PerUnit : -1 - ticks);

    public static long ReadTicks(this BinaryReader reader) => reader.ReadLong() switch
    {
        -1 => Forever,
        >= 0 and var units => units * PerUnit,
        var coded => -1 - coded,
    };
}
