global using DistributedMapf.Space;

namespace DistributedMapf.Planning.Continuous;

internal static class Shim
{
    extension(Ticks)
    {
        public static double PerUnit => 1e9;

        public static long Of(double units) => MoveGraph.Scale.ToTicks(units);

        public static double ToUnits(long ticks) => MoveGraph.Scale.ToUnits(ticks);
    }
}
