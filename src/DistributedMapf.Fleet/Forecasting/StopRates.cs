namespace DistributedMapf.Fleet.Forecasting;

/// <summary>
/// Estimates how often each robot stops before a move, by empirical Bayes. A robot is taken to have one of a few rates,
/// and how common each rate is in this fleet is learnt from all robots. So where a few robots stop often, one stop
/// marks a robot as slow; and where all stop alike, a stop says nothing of the robot.
/// </summary>
internal sealed class StopRates
{
    /// <summary>The chance, at each move, that a robot takes on another rate. It lets old evidence fade.</summary>
    private const double ChanceOfChange = 0.0005;

    /// <summary>How many robots the fleet is taken to have of each rate, besides its own.</summary>
    private const double PriorRobots = 0.05;

    private static readonly double[] Rates = [0, 0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.5, 0.75, 0.95];

    // For each robot, a row with the likelihood of its moves under each rate, scaled to a mean of 1.
    private readonly double[] likelihoods;
    private readonly double[] shares = new double[Rates.Length];
    private readonly double[] estimates;

    public StopRates(int robots)
    {
        likelihoods = new double[robots * Rates.Length];
        estimates = new double[robots];
        Array.Fill(likelihoods, 1);

        // Until it has seen a stop, it expects hardly any.
        Array.Fill(shares, 0.002);
        shares[0] = 1;
    }

    /// <summary>The share of a robot's moves that are expected to follow a stop, as of the last revision.</summary>
    public double this[int robot] => estimates[robot];

    /// <summary>Takes in whether a robot that was free to move stopped first.</summary>
    public void Observe(int robot, bool stopped)
    {
        var row = RowOf(robot);
        var sum = 0.0;
        for (var kind = 0; kind < row.Length; kind++)
        {
            row[kind] *= stopped ? Rates[kind] : 1 - Rates[kind];
            sum += row[kind];
        }

        for (var kind = 0; kind < row.Length; kind++)
            row[kind] = (row[kind] * row.Length / sum) + ChanceOfChange;
    }

    /// <summary>Revises the estimates, and the shares of the rates by one round of expectation maximisation.</summary>
    public void Revise()
    {
        Span<double> robotsWith = stackalloc double[Rates.Length];
        robotsWith.Fill(PriorRobots);
        for (var robot = 0; robot < estimates.Length; robot++)
        {
            var row = RowOf(robot);
            var evidence = 0.0;
            for (var kind = 0; kind < row.Length; kind++)
                evidence += row[kind] * shares[kind];

            estimates[robot] = 0;
            for (var kind = 0; kind < row.Length; kind++)
            {
                var chance = row[kind] * shares[kind] / evidence;
                robotsWith[kind] += chance;
                estimates[robot] += chance * Rates[kind];
            }
        }

        robotsWith.CopyTo(shares);
    }

    private Span<double> RowOf(int robot) => likelihoods.AsSpan(robot * Rates.Length, Rates.Length);
}
