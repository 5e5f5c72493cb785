//! Errors, warnings and hints in the protocol's form.

use gen_lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams, Uri,
};

use super::client::Abilities;
use super::document::Document;
use crate::source::{self, Severity};

pub fn all(document: &Document, client: Abilities) -> PublishDiagnosticsParams {
    let findings = document.insight.findings().iter();
    PublishDiagnosticsParams {
        uri: document.uri.clone(),
        version: document.version.filter(|_| client.versioned_diagnostics),
        diagnostics: findings.map(|finding| of(document, finding, client)).collect(),
    }
}

/// For a text that has no analysis: nothing, or why not.
pub fn instead(uri: Uri, reason: Option<String>) -> PublishDiagnosticsParams {
    let diagnostics = reason.map(|reason| unplaced(DiagnosticSeverity::Warning, reason));
    PublishDiagnosticsParams { uri, version: None, diagnostics: diagnostics.into_iter().collect() }
}

pub fn of(document: &Document, finding: &source::Diagnostic, client: Abilities) -> Diagnostic {
    let mut message = finding.message().to_owned();
    message.extend(finding.help().map(|help| format!("\nhelp: {help}")));
    let mut related = Vec::new();
    for (note, span) in finding.notes() {
        let location = document.location(span.into());
        match client.related_information {
            true => {
                related.push(DiagnosticRelatedInformation { location, message: note.to_owned() })
            }
            false => message += &format!("\nline {}: {note}", location.range.start.line + 1),
        }
    }
    let severity = match finding.severity() {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Hint => DiagnosticSeverity::Hint,
    };
    Diagnostic {
        range: document.range(finding.span().unwrap_or_default()),
        related_information: (!related.is_empty()).then_some(related),
        ..unplaced(severity, message)
    }
}

fn unplaced(severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic {
        severity: Some(severity),
        source: Some("penrose".into()),
        message: message.into(),
        ..Diagnostic::default()
    }
}
