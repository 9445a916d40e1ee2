using System.Runtime;

namespace DistributedMapf.Cli;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        // Collecting in the background costs a search time; but a silo that pauses for seconds is taken for dead.
        if (arguments is not ["silo", ..])
            GCSettings.LatencyMode = GCLatencyMode.Batch;
        return CommandLine.Run(arguments);
    }
}
