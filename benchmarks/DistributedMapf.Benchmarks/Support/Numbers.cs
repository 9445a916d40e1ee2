using System.Globalization;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// Reads and averages numbers. The program runs in the invariant culture, so an interpolated string is all that it
/// takes to write one, in a table or in another program's arguments.
/// </summary>
internal static class Numbers
{
    public static T Parse<T>(string text)
        where T : IParsable<T> => T.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>NaN if there are no values.</summary>
    public static double GeometricMean(IEnumerable<double> values)
    {
        var logarithms = values.Select(value => Math.Log(value));
        return Math.Exp(logarithms.DefaultIfEmpty(double.NaN).Average());
    }

    /// <summary>Half the width of the 95% confidence interval of the samples' mean.</summary>
    public static double MarginOfMean(IReadOnlyCollection<double> samples)
    {
        var mean = samples.Average();
        var variance = samples.Sum(sample => (sample - mean) * (sample - mean)) / (samples.Count - 1);
        return 1.96 * Math.Sqrt(variance / samples.Count);
    }
}
