using System.Globalization;
using System.Text;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli;

/// <summary>A CSV table to which each run of an experiment appends one row. Several processes may share it.</summary>
internal sealed class StatisticsFile
{
    private const string Header =
        "map,scenario,agents,solver,bound,seed,workers,timeLimit,status,cost,lowerBound,gap,makespan,seconds,expanded";
    private const int MostTries = 500;

    private readonly string path;

    /// <summary>Refuses a file that holds something else, before any long computation.</summary>
    public StatisticsFile(string path)
    {
        this.path = path;
        if (!File.Exists(path))
            return;
        using var stream = OpenExclusively();
        CheckHeader(stream);
    }

    public void Add(PlanSources files, int agents, SolveOptions options, SolveResult result)
    {
        object?[] cells =
        [
            CsvText.Cell(files.MapFile ?? ""),
            CsvText.Cell(files.ScenarioFile ?? ""),
            agents,
            options.Solver.Word(),
            options.Solver == Solver.Bounded ? options.Bound : null,
            options.Seed,
            options.Workers,
            options.TimeLimit?.TotalSeconds,
            result.Status.Word(),
            result.Plan?.Cost,
            result.LowerBound,
            result.Gap,
            result.Plan?.Makespan,
            Math.Round(result.Elapsed.TotalSeconds, 6),
            result.Expanded,
        ];
        Append(string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n");
    }

    private void Append(string row)
    {
        using var stream = OpenExclusively();
        CheckHeader(stream);
        var length = stream.Length;
        var lead = SeekNextRow(stream);
        try
        {
            stream.Write(Encoding.UTF8.GetBytes(lead + row));
        }
        catch (IOException)
        {
            // A full disk must not leave half a row.
            stream.SetLength(length);
            throw;
        }
    }

    /// <summary>
    /// Moves to the end, and gives what must precede a row there: the header, a missing line end, or nothing.
    /// </summary>
    private static string SeekNextRow(FileStream stream)
    {
        if (stream.Length == 0)
            return $"{Header}\n";
        stream.Position = stream.Length - 1;
        return stream.ReadByte() == '\n' ? "" : "\n";
    }

    private void CheckHeader(FileStream stream)
    {
        if (stream.Length == 0)
            return;
        using var reader = new StreamReader(
            stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
        var start = new char[Header.Length + 1];
        var firstLine = new string(start, 0, reader.ReadBlock(start)).TrimEnd('\r', '\n');
        if (firstLine != Header || reader.CurrentEncoding is not UTF8Encoding)
        {
            throw new InputException(
                $"this is not a table of statistics, which is UTF-8 and begins with the line {Header}; "
                + $"name another file",
                path,
                1);
        }
    }

    /// <summary>Waits for about five seconds if another process has the file open.</summary>
    private FileStream OpenExclusively()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
        for (var tries = 1; ; tries++)
        {
            try
            {
                return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            }
            catch (IOException) when (tries < MostTries)
            {
                Thread.Sleep(10);
            }
        }
    }
}
