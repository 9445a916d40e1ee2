using DistributedMapf.Work;

namespace DistributedMapf.Execution;

/// <summary>Keeps its own copy of the graph, in step with the coordinator's log, and runs errands against it.</summary>
internal sealed class BtpgWorker(Lazy<BtpgSetup> setup) : IWorker
{
    private ChangeLog log = new();
    private GroupChecker? checker;
    private int applied;
    private GraphTrial? trial;

    public byte[] Run(byte[] request, CancellationToken cancellation)
    {
        using var reader = Wire.Open(request);
        if (reader.ReadBoolean())
            (log, checker, trial) = (new(), null, null);
        log.AddEncoded(reader.ReadInts());
        var (snapshot, errand, items) = (reader.ReadInt(), (Errand)reader.ReadByte(), reader.ReadInts());
        return Wire.Encode(writer =>
        {
            if (errand is Errand.Trial or Errand.Blame)
                Simulate(errand, items, writer, cancellation);
            else
                Check(errand, items, snapshot, writer, cancellation);
        });
    }

    private void Simulate(Errand errand, int[] seeds, BinaryWriter writer, CancellationToken cancellation)
    {
        // A graph is simulated only once its log is complete.
        checker = null;
        trial ??= new(setup.Value, setup.Value.Assemble(log.PairedGroups()));
        foreach (var seed in seeds)
        {
            if (errand == Errand.Trial)
                trial.Run(seed, cancellation).Write(writer);
            else
                trial.WriteBlame(seed, writer, cancellation);
        }
    }

    private void Check(Errand errand, int[] groups, int snapshot, BinaryWriter writer, CancellationToken cancellation)
    {
        var current = CheckerAt(snapshot, cancellation);
        foreach (var group in groups)
        {
            cancellation.ThrowIfCancellationRequested();
            var finding = errand == Errand.Check ? current.CheckAndOpen(group, cancellation) : current.Review(group, errand == Errand.Review, cancellation);
            finding.Write(writer);
        }

        applied += errand == Errand.Check ? groups.Length : 0;
    }

    private GroupChecker CheckerAt(int snapshot, CancellationToken cancellation)
    {
        // Only a lease taken over from a lost worker can lie in the past.
        if (checker is null || applied > snapshot)
            (checker, applied) = (new(setup.Value.Blocking, setup.Value.Model, setup.Value.Options.StepBudget, cancellation), 0);
        for (; applied < snapshot; applied++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (change, group) = log[applied];
            checker.Apply(change, group);
        }

        return checker;
    }
}
