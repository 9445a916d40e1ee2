using DistributedMapf.Client;
using DistributedMapf.Grains;

namespace DistributedMapf.Silo;

/// <summary>Checks the limits under which a silo runs jobs.</summary>
internal sealed class JobSettingsValidator : SettingsValidator<JobSettings>
{
    private const int SecondsInMonth = 30 * 24 * 60 * 60;

    protected override IEnumerable<SettingFault?> FindFaults(JobSettings settings) =>
    [
        CheckRange(nameof(settings.Workers), settings.Workers, 1, 4096),
        CheckRange(nameof(settings.MaxRunningJobs), settings.MaxRunningJobs, 1, 1000),
        CheckRange(nameof(settings.MaxQueuedJobs), settings.MaxQueuedJobs, 0, 10_000),
        CheckRange(nameof(settings.MaxExecutions), settings.MaxExecutions, 1, 10_000),
        CheckRange(
            nameof(settings.MaxRequestMegabytes), settings.MaxRequestMegabytes, 1, MapfClient.MostRequestMegabytes),
        CheckRange(nameof(settings.MaxResultMegabytes), settings.MaxResultMegabytes, 1, int.MaxValue),
        CheckRange(nameof(settings.MaxCrashes), settings.MaxCrashes, 0, 1000),
        CheckRange(nameof(settings.RetentionSeconds), settings.RetentionSeconds, 1, 120 * SecondsInMonth),
        CheckRange(nameof(settings.CheckpointSeconds), settings.CheckpointSeconds, 0.1, SecondsInMonth),
        CheckRange(nameof(settings.MemoryMegabytes), settings.MemoryMegabytes, 64, int.MaxValue),
        CheckRange(nameof(settings.JobMemoryMegabytes), settings.JobMemoryMegabytes, 1, settings.MemoryMegabytes),
    ];
}
