using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>
/// Keeps its own copy of the graph, in step with the coordinator's log, and answers requests from it.
/// </summary>
internal sealed class BtpgWorker(Lazy<BtpgSetup> setup) : IWorker
{
    private ChangeLog log = new();
    private GroupChecker? checker;

    // How many of the log's changes the checker reflects.
    private int applied;
    private CandidateSimulator? simulator;

    public byte[] Run(byte[] request, CancellationToken cancellation) =>
        Answer(BtpgRequest.Decode(request), cancellation);

    private byte[] Answer(BtpgRequest request, CancellationToken cancellation)
    {
        if (request.StartsNewLog)
        {
            log = new();
            checker = null;
            simulator = null;
        }

        log.Append(request.NewEntries);
        return Wire.Encode(writer =>
        {
            if (request.Kind is BatchKind.Simulate or BatchKind.MeasureLosses)
                Simulate(request, writer, cancellation);
            else
                Check(request, writer, cancellation);
        });
    }

    private void Simulate(BtpgRequest request, BinaryWriter writer, CancellationToken cancellation)
    {
        // A graph is simulated only once its log is complete, so the checker's memory can go.
        checker = null;
        simulator ??= new(setup.Value, setup.Value.Assemble(log.PairedGroups()));
        foreach (var run in request.Items)
        {
            if (request.Kind == BatchKind.Simulate)
                simulator.Run(run, cancellation).Write(writer);
            else
                PairLoss.WriteList(writer, simulator.MeasureLosses(run, cancellation));
        }
    }

    private void Check(BtpgRequest request, BinaryWriter writer, CancellationToken cancellation)
    {
        var current = CheckerAt(request.Snapshot, cancellation);
        foreach (var group in request.Items)
        {
            cancellation.ThrowIfCancellationRequested();
            var result = request.Kind == BatchKind.Check
                ? current.CheckAndOpen(group, cancellation)
                : current.Review(group, thorough: request.Kind == BatchKind.Review, cancellation);
            result.Write(writer);
        }

        // The log goes on by opening just these groups, which the checker has now done.
        if (request.Kind == BatchKind.Check)
            applied += request.Items.Length;
    }

    private GroupChecker CheckerAt(int snapshot, CancellationToken cancellation)
    {
        // Only a lease taken over from a lost worker can lie in the past. Changes cannot be undone, so it starts anew.
        if (checker is null || applied > snapshot)
        {
            var job = setup.Value;
            checker = new(job.WaitFor, job.Model, job.Options.StepBudget, cancellation);
            applied = 0;
        }

        for (; applied < snapshot; applied++)
        {
            cancellation.ThrowIfCancellationRequested();
            var entry = log[applied];
            checker.Apply(entry.Change, entry.Group);
        }

        return checker;
    }
}
