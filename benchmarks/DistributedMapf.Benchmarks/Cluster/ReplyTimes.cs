namespace DistributedMapf.Benchmarks;

/// <summary>How long a fleet waited for the replies to its reports, in milliseconds.</summary>
internal sealed class ReplyTimes(IEnumerable<LiveFleet.TimedReply> replies)
{
    public static readonly string[] Columns = ["median ms", "99th percentile ms", "slowest ms"];

    private readonly double[] ascending = [.. replies.Select(reply => reply.Milliseconds).Order()];

    public double Median => ascending[ascending.Length / 2];

    public double Percentile99 => ascending[(int)(0.99 * ascending.Length)];

    public double Slowest => ascending[^1];

    /// <summary>The cells of <see cref="Columns"/>.</summary>
    public string[] Cells() => [$"{Median:0.0}", $"{Percentile99:0.0}", $"{Slowest:0}"];
}
