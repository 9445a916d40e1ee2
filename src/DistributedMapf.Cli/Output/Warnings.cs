using System.Text.Json;

namespace DistributedMapf.Cli;

/// <summary>
/// The warnings of this run. Each goes to standard error once, as soon as it is known, and all go into the JSON.
/// </summary>
internal static class Warnings
{
    private static readonly List<string> Said = [];

    public static void Say(params IEnumerable<string> warnings)
    {
        foreach (var warning in warnings.Select(warning => FlagSpelling.Respell(warning)))
        {
            lock (Said)
            {
                if (Said.Contains(warning))
                    continue;
                Said.Add(warning);
                Terminal.Say($"dmapf: warning: {warning}");
            }
        }
    }

    public static void WriteTo(Utf8JsonWriter json)
    {
        lock (Said)
            json.WriteTexts("warnings", Said);
    }
}
