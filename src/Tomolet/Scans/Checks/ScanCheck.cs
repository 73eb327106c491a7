using Tomolet.Scans;

namespace Tomolet;

/// <summary>What is wrong with a scan, as far as its data show.</summary>
public sealed class ScanCheck
{
    internal ScanCheck(ScanOptions remedied) => Remedied = remedied;

    /// <summary>The faults. Each was measured with those before it corrected.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];

    /// <summary>What the data cannot decide, and why. Nothing is changed for these.</summary>
    public IReadOnlyList<ScanWarning> Undecided { get; internal init; } = [];

    /// <summary>The caller's options, with every remedy that they do not overrule.</summary>
    public ScanOptions Remedied { get; }

    /// <summary>The bin of the axis as the data show it, whether or not that is a finding; null if they were not asked.</summary>
    public Preprocessing.Estimate? Center { get; internal init; }

    /// <summary>Whether the views end above the air for a reason that padding would not cure.</summary>
    internal bool ExplainsCutOff { get; init; }

    /// <summary>Set if the image leaves out part of the object, which is no fault of the scan.</summary>
    internal ScanWarning? OutsideGrid { get; init; }

    /// <summary>Makes every check on a sample of the rows, and solves nothing.</summary>
    /// <inheritdoc cref="ScanPipeline.Calibrate" path="/exception"/>
    public static ScanCheck Run(IProjectionSource source, ScanOptions? options = null, CancellationToken cancellationToken =
        default)
    {
        ArgumentNullException.ThrowIfNull(source);
        options ??= new ScanOptions();
        var request = ScanRequest.Resolve(source, options, options.Warning ?? (_ => { }), cancellationToken);
        return new Inspection(source, options, request, isThorough: true, cancellationToken).Run();
    }

    /// <summary>The checks of a pipeline: all of them with their remedies, or else the quick ones with warnings.</summary>
    internal static (ScanCheck Check, ScanRequest Request) Resolve(
        IProjectionSource source, ScanOptions asked, Action<ScanWarning> warn, CancellationToken cancellation)
    {
        // The options are resolved twice, and each warning must be heard once.
        ScanCheck check = asked.Auto ? Run(source, asked with { Warning = null }, cancellation) : new(asked);
        var request = ScanRequest.Resolve(source, check.Remedied with { Warning = asked.Warning }, warn, cancellation);
        try
        {
            check = asked.Auto || asked.SkipChecks
                ? check
                : new Inspection(source, asked, request, isThorough: false, cancellation).Run();
        }
        catch (Exception error) when (error is InvalidDataException or InsufficientMemoryException)
        {
            // The run meets these itself, if it must, and keeps the slices that it has solved by then.
        }

        foreach (Finding finding in check.Findings.Where(finding => !asked.Auto || finding.IsOverruled))
        {
            warn(new(finding.Kind, finding.ToString()));
        }

        if (check.OutsideGrid is { } outside)
        {
            warn(outside);
        }

        return (check, request);
    }
}
