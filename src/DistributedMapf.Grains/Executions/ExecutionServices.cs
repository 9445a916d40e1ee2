using Microsoft.Extensions.Logging;

namespace DistributedMapf.Grains;

/// <summary>The parts of its silo that an execution's leader uses.</summary>
internal sealed record ExecutionServices(
    IWitnesses Witnesses,
    TimeProvider Time,
    JobTelemetry Telemetry,
    ILogger<ExecutionGrain> Logger);
